#ifndef CIA_ODEINT_EXPRESSION_DETAIL_IMPL_INSTRUCTION_IPP
#define CIA_ODEINT_EXPRESSION_DETAIL_IMPL_INSTRUCTION_IPP

#include <cia_odeint/detail/sincos.hpp>
#include <cia_odeint/expression/detail/instruction.hpp>
#include <cia_odeint/expression/detail/vector_functions.hpp>

#include <cstddef>
#include <limits>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// One instruction on the rows of its slots.
class row_step {
public:
    using vector = batch<double>;

    row_step(const instruction& code, const slot* slots, std::size_t count)
        : out_(slots[code.result].values), a_(slots[code.operands[0]]), b_(slots[code.operands[1]]),
          c_(slots[code.operands[2]]),
          count_(slots[code.result].is_uniform ? uniform_size : count) {}

    /// Applies `f(a, b, c)`, which need not look at all three.
    template <class F>
    void map(F f) const {
        const std::size_t step_a = a_.is_uniform ? 0 : vector::size;
        const std::size_t step_b = b_.is_uniform ? 0 : vector::size;
        const std::size_t step_c = c_.is_uniform ? 0 : vector::size;
        const double* a = a_.values;
        const double* b = b_.values;
        const double* c = c_.values;
        for (double *out = out_, *end = out_ + count_; out < end;
             out += vector::size, a += step_a, b += step_b, c += step_c)
            f(vector::load_unaligned(a), vector::load_unaligned(b), vector::load_unaligned(c))
                .store_unaligned(out);
    }

    template <class F>
    void map_first(F f) const {
        map([f](vector a, vector /*b*/, vector /*c*/) { return f(a); });
    }
    template <class F>
    void map_two(F f) const {
        map([f](vector a, vector b, vector /*c*/) { return f(a, b); });
    }

    void run(fusion fused) const {
        switch (fused) {
        case fusion::sine_and_cosine:
            return unit_circle_row(a_.values, count_, b_.values, out_);
        case fusion::product_plus:
            return map([](vector a, vector b, vector c) { return xsimd::fma(a, b, c); });
        case fusion::product_minus:
            return map([](vector a, vector b, vector c) { return xsimd::fms(a, b, c); });
        case fusion::minus_product:
            return map([](vector a, vector b, vector c) { return xsimd::fnma(a, b, c); });
        default:
            return map_first([](vector a) { return a; });
        }
    }

    void run(operation op) const {
        switch (op) {
        case operation::negate:
            return map_first([](vector a) { return -a; });
        case operation::sin:
            return map_first([](vector a) { return unit_circle(a).im; });
        case operation::cos:
            return map_first([](vector a) { return unit_circle(a).re; });
        case operation::tanh:
            return map_first([](vector a) { return hyperbolic_tangent<double>(a); });
        case operation::exp:
            return map_first([](vector a) { return exponential<operation::exp>(a); });
        case operation::expm1:
            return map_first([](vector a) { return exponential<operation::expm1>(a); });
        case operation::exprel:
            return map_first([](vector a) { return exponential<operation::exprel>(a); });
        case operation::log:
            return map_first([](vector a) { return logarithm(a); });
        case operation::sqrt:
            return map_first([](vector a) { return square_root(a); });
        case operation::abs:
            return map_first([](vector a) { return xsimd::abs(a); });
        case operation::add:
            return map_two([](vector a, vector b) { return a + b; });
        case operation::subtract:
            return map_two([](vector a, vector b) { return a - b; });
        case operation::multiply:
            return map_two([](vector a, vector b) { return a * b; });
        case operation::divide:
            return map_two([](vector a, vector b) { return a / b; });
        case operation::power:
            return map_two([](vector a, vector b) { return power(a, b); });
        case operation::product_error:
            return map_two([](vector a, vector b) { return product_error(a, b); });
        case operation::wrap:
            return map_two([](vector a, vector b) { return a - b * nearest_whole<double>(a / b); });
        case operation::min:
            return map_two([](vector a, vector b) { return or_nan(b, smaller<double>(a, b)); });
        case operation::max:
            return map_two([](vector a, vector b) { return or_nan(b, larger<double>(a, b)); });
        case operation::less:
            return map_two([](vector a, vector b) { return truth(a < b, a >= b); });
        case operation::less_equal:
            return map_two([](vector a, vector b) { return truth(a <= b, a > b); });
        case operation::scale:
            return map_two(
                [](vector a, vector b) { return xsimd::select(a == vector(0.0), a, a * b); });
        case operation::select:
            return map([](vector a, vector b, vector c) {
                return or_nan(a, xsimd::select(a == vector(0.0), c, b));
            });
        default:
            return map_two([op](vector a, vector b) { return by_lanes(op, a, b); });
        }
    }

private:
    /// On some processors, xsimd's fused product rounds twice.
    static vector product_error(vector a, vector b) {
        std::array<double, vector::size> first;
        std::array<double, vector::size> second;
        a.store_unaligned(first.data());
        b.store_unaligned(second.data());
        for (std::size_t i = 0; i < first.size(); ++i)
            first[i] = std::fma(first[i], second[i], -(first[i] * second[i]));
        return vector::load_unaligned(first.data());
    }

    static vector or_nan(vector test, vector value) {
        return xsimd::select(xsimd::abs(test) >= vector(0.0), value, test);
    }

    static vector truth(vector::batch_bool_type holds, vector::batch_bool_type fails) {
        return xsimd::select(
            holds, vector(1.0),
            xsimd::select(fails, vector(0.0), vector(std::numeric_limits<double>::quiet_NaN())));
    }

    double* out_;
    slot a_;
    slot b_;
    slot c_;
    std::size_t count_;
};

} // namespace CIA_ODEINT_ISA

CIA_ODEINT_INLINE void run_instructions(const instruction* first, const instruction* last,
                                        const slot* slots, std::size_t count) {
    for (; first != last; ++first) {
        const row_step step(*first, slots, count);
        if (first->fused == fusion::none)
            step.run(first->op);
        else
            step.run(first->fused);
    }
}

} // namespace cia_odeint::detail

#endif
