#pragma once

#include <memory>

#include "adlm/cli/host.hpp"

namespace adlm {

/// The engine in which every node is a CAF actor.
std::unique_ptr<Engine> make_actor_engine(const EngineOptions& options = {});

}  // namespace adlm
