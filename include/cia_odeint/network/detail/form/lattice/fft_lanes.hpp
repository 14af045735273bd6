#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_LANES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_LANES_HPP

#include <cia_odeint/network/detail/lanes.hpp>

#include <cstddef>

namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

/// A real number from each of several lines, which are transformed at once.
struct fft_lanes {
    static constexpr std::size_t size = register_bytes / sizeof(double);
    using vector = plain_vector<double, size>::type;

    vector values;

    friend fft_lanes operator+(const fft_lanes& a, const fft_lanes& b) {
        return {a.values + b.values};
    }
    friend fft_lanes operator-(const fft_lanes& a, const fft_lanes& b) {
        return {a.values - b.values};
    }
    friend fft_lanes operator*(const fft_lanes& a, const fft_lanes& b) {
        return {a.values * b.values};
    }
    friend fft_lanes operator*(const fft_lanes& a, double b) { return {a.values * b}; }
};

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

#endif
