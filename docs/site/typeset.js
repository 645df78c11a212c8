// Typesets what pymdownx.arithmatex has marked. Each holds its TeX between two delimiters of two characters.
for (const element of document.querySelectorAll(".arithmatex")) {
  katex.render(element.textContent.slice(2, -2), element, {displayMode: element.tagName === "DIV"});
}
