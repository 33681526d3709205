#pragma once

#include <array>

#include "adlm/input/table/columns.hpp"

/// The columns of the tables of nodes and ranges. docs/tables.md lists the synonyms.
namespace adlm::columns {

inline constexpr ColumnName node_id{id.name, id.synonyms, "anchorid anchorname beaconid tagid"};
inline constexpr ColumnName role{"role", "type kind nodetype"};
inline constexpr ColumnName is_anchor{"anchor", "isanchor", "fixed"};
inline constexpr ColumnName fixed{"fixed", "", "fixedaxes knownaxes"};
inline constexpr ColumnName x{"x",
                              "xlocation xpos posx xposition positionx xcoord xcoordinate "
                              "east easting"};
inline constexpr ColumnName y{"y",
                              "ylocation ypos posy yposition positiony ycoord ycoordinate "
                              "north northing"};
inline constexpr ColumnName z{"z",
                              "zlocation zpos posz zposition positionz zcoord zcoordinate "
                              "height altitude elevation"};
inline constexpr ColumnName lat{"lat", "latitude latdeg latitudedeg latdd gpslat"};
inline constexpr ColumnName lon{"lon", "longitude long lng londeg longitudedeg londd gpslon"};
inline constexpr ColumnName height{"height", "altitude elevation alt elev h z",
                                   "ellipsoidalheight ellipsoidheight hae gpsalt"};

inline constexpr ColumnName range{"range", "distance dist d length measuredrange measureddistance"};
inline constexpr ColumnName squared_range{
    "squared_range", "rangesquared squareddistance distancesquared d2 range² distance²"};
inline constexpr ColumnName sigma{"sigma",
                                  "std rangestd stdev stddev sd standarddeviation uncertainty σ"};
inline constexpr ColumnName rssi{
    "rssi", "rss rssidbm rssdbm rssidb rssdb",
    "dbm power powerdbm rxpower rxpowerdbm receivedpower rxlevel signal signaldbm signalstrength "
    "signalstrengthdbm meanrssi rssimean"};
inline constexpr ColumnName rssi_sigma{"sigma_db",
                                       "sigmadbm stddb rssisigma rssistd rsssigma rssstd"};
inline constexpr ColumnName time{
    "time", "timestamp", "t ts stamp datetime epoch unixtime utc timeutc elapsed millis micros"};
inline constexpr ColumnName date{"date", ""};

inline constexpr std::array of_ranges{from, to, range, squared_range, sigma, rssi};

}  // namespace adlm::columns
