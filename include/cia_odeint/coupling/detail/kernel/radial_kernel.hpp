#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_RADIAL_KERNEL_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_RADIAL_KERNEL_HPP

#include <cia_odeint/coupling/detail/kernel/kernel_values.hpp>
#include <cia_odeint/detail/differentiate.hpp>
#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/detail/power.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// The kernel phi, as a function of the squared distance. Arrays must be aligned, and filled up to
/// a whole vector.
class radial_kernel {
public:
    virtual ~radial_kernel() = default;

    /// `slopes` gets the derivatives by r^2, unless it is null.
    virtual void evaluate(const double* squares, std::size_t count, double* values,
                          double* slopes) const = 0;
    virtual double operator()(double square) const = 0;
    /// For planning: the nanoseconds that a value takes.
    virtual double cost() const = 0;
    /// Whether it is a user's callable, which may hide a feature at any distance, and may
    /// capture variables by reference. The power law has its only one at 0.
    virtual bool is_users() const { return false; }
};

/// One value of a kernel, which tells whether it has changed since.
class kernel_probe {
public:
    kernel_probe(const radial_kernel& phi, double square) : square_(square), value_(phi(square)) {}

    bool holds_for(const radial_kernel& phi) const {
        const double value = phi(square_);
        return value == value_ || (std::isnan(value) && std::isnan(value_));
    }

private:
    double square_;
    double value_;
};

/// (sigma^2 + r^2)^-beta
class power_law_kernel final : public radial_kernel {
public:
    power_law_kernel(double sigma, double beta) : offset_(sigma * sigma), beta_(beta) {
        require_positive(sigma, "sigma");
        require_finite(beta, "beta");
        const double bound = std::exp2(990 / std::max(1.0, std::abs(beta)));
        largest_ = offset_ > 1 / bound ? bound : 0;
    }

    void evaluate(const double* squares, std::size_t count, double* values,
                  double* slopes) const override {
        using vector = batch<double>;
        const vector offset(offset_);
        const vector exponent(-beta_);
        const vector largest(largest_);
        vector outside(0.0);
        // Two short loops overlap better in the processor than one long chain.
        for (std::size_t i = 0; i < count; i += vector::size) {
            const vector base = offset + vector::load_aligned(squares + i);
            outside = xsimd::select(base < largest, outside, offset);
            (exponent * binary_logarithm(base)).store_aligned(values + i);
        }
        for (std::size_t i = 0; i < count; i += vector::size)
            power_of_two(vector::load_aligned(values + i)).store_aligned(values + i);
        if (largest_ == 0 || xsimd::any(outside > vector(0.0)))
            std::transform(squares, squares + round_up(count, vector::size), values,
                           [this](double square) { return (*this)(square); });
        for (std::size_t i = 0; slopes != nullptr && i < count; i += vector::size)
            (-beta_ * vector::load_aligned(values + i) /
             (offset_ + vector::load_aligned(squares + i)))
                .store_aligned(slopes + i);
    }

    double operator()(double square) const override { return std::pow(offset_ + square, -beta_); }
    double cost() const override { return 1; }

private:
    double offset_;
    double beta_;
    double largest_; // Of the bases whose powers neither overflow nor underflow.
};

class callable_kernel final : public radial_kernel {
public:
    explicit callable_kernel(kernel_values phi) : phi_(std::move(phi)) {}

    void evaluate(const double* squares, std::size_t count, double* values,
                  double* slopes) const override {
        count = round_up(count, batch<double>::size);
        phi_(squares, count, values);
        // A slope is multiplied by the distance, so at 0 it does not matter.
        for (std::size_t i = 0; slopes != nullptr && i < count; ++i)
            slopes[i] = squares[i] == 0
                            ? 0
                            : differentiate([&](double at) { return std::array{(*this)(at)}; },
                                            squares[i], std::array{values[i]})[0];
    }

    double operator()(double square) const override {
        double value = 0;
        phi_(&square, 1, &value);
        return value;
    }
    double cost() const override { return 8; }
    bool is_users() const override { return true; }

private:
    kernel_values phi_;
};

} // namespace cia_odeint::detail

#endif
