#include "adlm/input/table/stamps.hpp"

#include "support/refused.hpp"

using namespace adlm;

namespace {

/// The stamps of a log whose first column is the time. A second may be the date.
std::vector<Stamp> stamps_in(const std::string& header, const std::vector<std::string>& rows,
                             std::optional<double>* unit = nullptr) {
  std::string text = "sep=|\n" + header + "|range\n";
  for (const std::string& row : rows)
    text += row + "|1\n";
  Table table(text, "log.csv");
  StampColumn column(table, 0, table.find({"date"}));
  std::vector<std::uint32_t> indices;
  while (table.next())
    indices.push_back(column.read(table));
  const std::vector<Stamp> all = column.finish(table);
  if (unit != nullptr)
    *unit = column.seconds_per_unit();
  std::vector<Stamp> stamps;
  stamps.reserve(indices.size());
  for (const std::uint32_t index : indices)
    stamps.push_back(all[index]);
  return stamps;
}

Stamp stamp_of(const std::string& cell) {
  return stamps_in("time", {cell})[0];
}

std::optional<double> unit_of(const std::string& header, const std::string& cell) {
  std::optional<double> unit;
  stamps_in(header, {cell}, &unit);
  return unit;
}

}  // namespace

TEST_CASE("a number is a time to its last digit") {
  CHECK(stamp_of("1714573805123456789") == Stamp{1714573805123456789});
  CHECK(stamp_of("1714573805.123456789") == Stamp{1714573805, 123456789});
  CHECK(stamp_of("12,5") == Stamp{12, 500'000'000});
  CHECK(stamp_of("-0.25") == Stamp{-1, 750'000'000});
  CHECK(stamp_of("1.5e3") == Stamp{1500});
  CHECK(stamp_of("20240513") == Stamp{20240513});
}

TEST_CASE("the stamps of loggers and spreadsheets give the same instant") {
  const Stamp instant{1715610605, 250'000'000};  // date -u -d '2024-05-13 14:30:05' +%s
  for (const char* cell :
       {"2024-05-13T14:30:05.25", "2024-05-13 14:30:05,250", "2024-05-13T14:30:05.250Z",
        "2024-05-13T16:30:05.25+02:00", "2024-05-13 09:00:05.25 -0530",
        "2024/05/13 14:30:05.25 UTC", "20240513T143005.25", "13.05.2024 14:30:05.25",
        "13/05/2024 14:30:05.25", "5/13/24 2:30:05.25 PM", "13-May-2024 14:30:05.250",
        "May 13, 2024, 2:30:05.25 pm", "[2024-05-13 14:30:05:250]",
        "2024-05-13T14:30:05.2500000000000000000001"})
    CHECK_MESSAGE(stamp_of(cell) == instant, std::string(cell));
  CHECK(stamps_in("time|date", {"14:30:05.25|2024-05-13"})[0] == instant);
  CHECK(stamp_of("14:30") == Stamp{52200});
  CHECK(stamp_of("12:00:01 AM") == Stamp{1});
  CHECK(stamp_of("30:05.5") == Stamp{1805, 500'000'000});
}

TEST_CASE("a log of clock times may run through midnight") {
  const auto stamps = stamps_in("time", {"00:00:01", "23:59:59"});
  CHECK(stamps[0].since(stamps[1]) == 2e9);
}

TEST_CASE("day and month are told apart by the whole log, or not at all") {
  const auto days_between = [](const std::vector<std::string>& rows) {
    const auto stamps = stamps_in("time", rows);
    return static_cast<double>(stamps[1].whole - stamps[0].whole) / 86400;
  };
  CHECK(days_between({"5/3/2024 10:00", "5/4/2024 10:00", "5/13/2024 10:00"}) == 1);
  CHECK(days_between({"5/3/2024 10:00", "5/4/2024 10:00", "13/4/2024 10:00"}) == 31);
  CHECK(days_between({"5/3/2024 10:00", "5/3/2024 22:00"}) == 0.5);
  CHECK_REFUSED(days_between({"5/3/2024 10:00", "5/4/2024 10:00"}),
                "the day or the month may be first");
  CHECK_REFUSED(days_between({"5/13/2024 10:00", "13/5/2024 10:00"}), "another order");
}

TEST_CASE("numbers are seconds unless their heading or size says otherwise") {
  CHECK(unit_of("time", "1714573805") == 1);
  CHECK(unit_of("time_ms", "1714573805123") == 1e-3);
  CHECK(unit_of("millis", "1500") == 1e-3);
  CHECK(unit_of("time [min]", "2") == 60);
  CHECK(unit_of("time (UTC)", "14:30") == 1);
  CHECK(!unit_of("time", "1714573805123"));
  CHECK(!unit_of("time [ticks]", "2"));
}

TEST_CASE("what is no time is refused with its line") {
  for (const char* cell :
       {"noon", "14:61", "2024-02-30 10:00", "2024-05-13 25:00", "13:00 PM", "14:30 CET", "NaN"})
    CHECK_REFUSED(stamp_of(cell), "is not a time");
  CHECK_REFUSED(stamp_of("1e300"), "too large");
  CHECK_REFUSED(stamps_in("time", {"1.5", "14:30"}),
                "log.csv:4: column \"time\": \"14:30\" cannot be compared");
  CHECK_REFUSED(stamps_in("time", {"2024-05-13 10:00Z", "2024-05-13 10:00"}), "cannot be compared");
  CHECK_REFUSED(stamps_in("time|date", {"14:30|45425"}), "\"45425\" is not a date");
}
