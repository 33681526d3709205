#pragma once

// The public API, which docs/api.md describes. It is the headers that are named here, and no
// others.

// To run a scenario, or the whole program.
#include "adlm/simulation/direct_engine.hpp"
#include "adlm/simulation/engine.hpp"
#include "adlm/simulation/outcome.hpp"
#include "adlm/simulation/scenario/scenario.hpp"
#include "adlm_actors/program.hpp"

// To write a method.
#include "adlm/methods/owner/owner_node.hpp"
#include "adlm/methods/owner/penalty.hpp"
#include "adlm/methods/peer/peer_node.hpp"
#include "adlm/model/method.hpp"
#include "adlm/model/neighbourhood.hpp"
#include "adlm/model/node.hpp"
#include "adlm/model/observation.hpp"
#include "adlm/network/inbox.hpp"

// To write a problem.
#include "adlm/model/assumptions.hpp"
#include "adlm/model/certificate.hpp"
#include "adlm/model/cost_sum.hpp"
#include "adlm/model/findings.hpp"
#include "adlm/model/owner_problem.hpp"
#include "adlm/model/peer_problem.hpp"
#include "adlm/model/problem.hpp"

// To let a scenario name them, and to read their keys and files.
#include "adlm/input/field.hpp"
#include "adlm/input/table/text_file.hpp"
#include "adlm/input/value.hpp"
#include "adlm/model/algorithm.hpp"
#include "adlm/model/catalog.hpp"
#include "adlm/model/kind.hpp"

// What all of these are written in.
#include "adlm/core/bytes.hpp"
#include "adlm/core/error.hpp"
#include "adlm/core/graph.hpp"
#include "adlm/core/random.hpp"
#include "adlm/core/time.hpp"
