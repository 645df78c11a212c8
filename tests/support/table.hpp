// The tables of tests/data.
#pragma once

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

/// The rows of numbers, without the heading.
inline std::vector<std::vector<double>> read_table(const std::string& name) {
  std::ifstream file(ECCMODES_TEST_DATA "/" + name);
  std::vector<std::vector<double>> rows;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream numbers(line);
    rows.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
  }
  if (rows.empty()) throw std::runtime_error("cannot read " + name);
  return rows;
}
