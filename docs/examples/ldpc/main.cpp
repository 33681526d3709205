// A whole kind of your own: ADMM decoding of LDPC codes. docs/ldpc.md explains the parts.
#include "kind.hpp"

int main(int argc, char** argv) {
  adlm::Catalog catalog = adlm::Catalog::standard();
  ldpc::add_ldpc(catalog);
  return adlm::run_program(argc, argv, catalog);
}
