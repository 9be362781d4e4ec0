find_package(ICU REQUIRED COMPONENTS uc)
xmilec_library(xmilecSupport ICU::uc)
