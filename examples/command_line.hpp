// The options of the example programs.
#pragma once

#include <eccmodes/modes.hpp>
#include <map>
#include <sstream>
#include <string>

using Arguments = std::map<std::string, std::string>;

/// Overrides the defaults. Those that are empty are switches, and become "on". --help is always one.
inline Arguments parse(Arguments arguments, int argc, char** argv) {
  const Arguments defaults = arguments;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const std::string name = word.substr(0, word.find('='));
    if (word == "--help" || word == "-h") return {{"--help", "on"}};
    const bool is_switch = defaults.contains(name) && defaults.at(name).empty();
    if (!defaults.contains(name) || (is_switch && name != word))
      throw std::invalid_argument("unknown option '" + word + "'; see --help");
    if (!is_switch && name == word && i + 1 == argc) throw std::invalid_argument(name + " needs a value");
    arguments[name] = is_switch ? "on" : name == word ? argv[++i] : word.substr(name.size() + 1);
  }
  return arguments;
}

[[noreturn]] inline void reject(const Arguments& arguments, const std::string& name, const std::string& expected) {
  throw std::invalid_argument(name + " takes " + expected + ", not '" + arguments.at(name) + "'");
}

template <class Real>
Real number(const Arguments& arguments, const std::string& name) {
  std::istringstream text(arguments.at(name));
  long double rough = 0;
  if (!(text >> rough) || !text.eof()) reject(arguments, name, "a finite number");
  Real value = 0;
  if (!(std::istringstream(arguments.at(name)) >> value)) reject(arguments, name, "a number that fits the precision");
  return value;
}

inline eccmodes::Order order(const Arguments& arguments) {
  using eccmodes::Order;
  const std::map<std::string, Order> orders{{"0", Order::newtonian},
                                            {"newtonian", Order::newtonian},
                                            {"0.5", Order::half_pn},
                                            {"half_pn", Order::half_pn},
                                            {"1", Order::one_pn},
                                            {"one_pn", Order::one_pn},
                                            {"1.5", Order::one_and_half_pn},
                                            {"one_and_half_pn", Order::one_and_half_pn},
                                            {"2", Order::two_pn},
                                            {"two_pn", Order::two_pn}};
  if (!orders.contains(arguments.at("--order"))) reject(arguments, "--order", "0, 0.5, 1, 1.5 or 2");
  return orders.at(arguments.at("--order"));
}
