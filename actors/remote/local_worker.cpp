#include "adlm_actors/remote/local_worker.hpp"

#include <array>
#include <csignal>
#include <filesystem>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace adlm {

LocalWorker::LocalWorker(const Socket& socket, int threads) {
  std::array<std::string, 5> words{std::filesystem::read_symlink("/proc/self/exe").string(),
                                   "worker", "--attached", "--threads", std::to_string(threads)};
  std::array<char*, words.size() + 1> arguments{};
  for (std::size_t i = 0; i < words.size(); ++i)
    arguments[i] = words[i].data();

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, socket.get(), STDIN_FILENO);
  const int error = posix_spawn(&id_, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + words[0]);
}

LocalWorker::~LocalWorker() {
  // It has nothing to save, and may be frozen.
  kill(id_, SIGKILL);
  while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

}  // namespace adlm
