# Ceres is the centralized peer. Only tests/accuracy/run asks for it.
if(ADLM_ACCURACY)
  find_package(Ceres REQUIRED)
  add_executable(adlm_accuracy ${CMAKE_CURRENT_LIST_DIR}/accuracy.cpp
                               ${CMAKE_CURRENT_LIST_DIR}/centralized.cpp)
  target_link_libraries(adlm_accuracy PRIVATE adlm_test_support Ceres::ceres)
endif()
