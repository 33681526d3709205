#pragma once

#include <memory>

#include "adlm/cli/host.hpp"

namespace adlm {

/// The engine in which every node is a CAF actor of this process.
std::unique_ptr<Engine> make_actor_engine(const EngineOptions& options = {});

/// The cores that this process may use.
int available_cores();

}  // namespace adlm
