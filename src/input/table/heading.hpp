#pragma once

#include <string>
#include <string_view>

namespace adlm {

/// A column that a reader looks for, in any letter case and with any punctuation.
struct ColumnName {
  std::string_view name;
  std::string_view synonyms;     ///< separated by spaces, each as `heading_key` would give it
  std::string_view fallbacks{};  ///< more of them, for a table that has none of the others
};

/// One cell of a header: "Range [m]", "range (m)", "range_m" and "Range in m" are all alike.
struct Heading {
  explicit Heading(std::string_view cell);

  bool is(std::string_view name) const;
  bool is_synonym_of(const ColumnName& column) const;
  bool is_fallback_of(const ColumnName& column) const {
    return is_synonym_of({column.name, column.fallbacks});
  }
  bool names(const ColumnName& column) const {
    return is(column.name) || is_synonym_of(column) || is_fallback_of(column);
  }

  std::string text;  ///< as written
  std::string key;   ///< of the text without its unit
  std::string unit;  ///< as written; in brackets it may be one that is not known
};

/// In lower case and without punctuation, so that "Mote ID" equals "mote_id".
std::string heading_key(std::string_view text);

/// Whether `word` is one of the space-separated `words`.
bool has_word(std::string_view words, std::string_view word);

}  // namespace adlm
