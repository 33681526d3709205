#include "adlm_actors/program.hpp"

int main(int argc, char** argv) {
  return adlm::run_program(argc, argv);
}
