// The only file that includes toml++, which is slow to compile.
#include <algorithm>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "adlm/core/text.hpp"
#include "adlm/scenario/value.hpp"

namespace adlm {
namespace {

constexpr int deepest_nesting = 32;

/// With `numbered` false the text came from a flag, which has no lines.
Value convert(const toml::node& node, const std::string& source, bool numbered, int depth = 0) {
  Value value{{}, {source, numbered ? node.source().begin.line : 0}};
  if (depth > deepest_nesting)
    throw InputError(value.where, "tables and lists are nested too deeply");
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> written;
    for (const auto& [key, member] : *table)
      written.emplace_back(&key, &member);
    std::stable_sort(written.begin(), written.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    auto& members = value.data.emplace<Value::Table>().members;
    for (const auto& [key, member] : written)
      members.emplace_back(convert(*member, source, numbered, depth + 1)).key = key->str();
  } else if (const auto* array = node.as_array()) {
    auto& items = value.data.emplace<Value::List>().items;
    for (const auto& item : *array)
      items.push_back(convert(item, source, numbered, depth + 1));
  } else if (const auto* flag = node.as_boolean()) {
    value.data = flag->get();
  } else if (const auto* whole = node.as_integer()) {
    value.data = whole->get();
  } else if (const auto* number = node.as_floating_point()) {
    value.data = number->get();
  } else if (const auto* text = node.as_string()) {
    value.data = text->get();
  } else {
    throw InputError(value.where,
                     "no key takes a date or a time of day; write a duration as \"5s\"");
  }
  return value;
}

/// A shell strips quotes, so whatever is not TOML is taken as text.
Value parse_flag_value(std::string_view text, const Where& where) {
  try {
    return convert(*toml::parse(fmt::format("v = {}", text)).get("v"), where.source, false);
  } catch (const toml::parse_error& error) {
    if (text.starts_with('[') || text.starts_with('{'))
      throw InputError(where,
                       fmt::format("{}; inside brackets, text needs quotes", error.description()));
    return Value{std::string(text), where};
  }
}

bool is_picked(Value& table, std::size_t index, std::string_view pick) {
  const Value* name = table.is<Value::Table>() ? table.find("name") : nullptr;
  return pick == std::to_string(index + 1) ||
         (name != nullptr && name->is<std::string>() && std::get<std::string>(name->data) == pick);
}

void assign(Value& target, std::string_view path, const Value& value) {
  const std::string_view head = path.substr(0, path.find('.'));
  const std::string_view rest = path.substr(std::min(path.size(), head.size() + 1));
  if (auto* list = std::get_if<Value::List>(&target.data)) {
    for (std::size_t i = 0; i < list->items.size(); ++i)
      if (!rest.empty() && is_picked(list->items[i], i, head))
        return assign(list->items[i], rest, value);
    for (Value& item : list->items)
      assign(item, path, value);
    return;
  }
  if (!target.is<Value::Table>())
    target = Value{Value::Table{}, value.where, target.key};
  if (rest.empty()) {
    target.set(head, value.data).where = value.where;
    return;
  }
  if (target.find(head) == nullptr)
    target.set(head, Value::Table{}).where = value.where;
  assign(*target.find(head), rest, value);
}

}  // namespace

Value parse_toml(std::string_view text, const std::string& source) {
  try {
    Value root = convert(toml::parse(text), source, true);
    root.where.line = 0;
    return root;
  } catch (const toml::parse_error& error) {
    throw InputError({source, error.source().begin.line},
                     fmt::format("{}. A line is `key = value`, with text, durations and "
                                 "percentages in quotes",
                                 error.description()));
  }
}

void apply_override(Value& root, std::string_view assignment) {
  const Where where{fmt::format("--set {}", assignment)};
  const auto equals = assignment.find('=');
  const std::string_view path = trimmed(assignment.substr(0, equals));
  if (equals == std::string_view::npos || path.empty() ||
      std::ranges::count(path, '.') > deepest_nesting)
    throw InputError(where, "write KEY=VALUE, as in network.loss=20%");
  assign(root, path, parse_flag_value(trimmed(assignment.substr(equals + 1)), where));
}

}  // namespace adlm
