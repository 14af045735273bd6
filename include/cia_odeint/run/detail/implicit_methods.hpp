#ifndef CIA_ODEINT_RUN_DETAIL_IMPLICIT_METHODS_HPP
#define CIA_ODEINT_RUN_DETAIL_IMPLICIT_METHODS_HPP

#include <cia_odeint/run/detail/method.hpp>
#include <cia_odeint/stepper/rosenbrock4.hpp>
#include <cia_odeint/system/guarded.hpp>
#include <cia_odeint/system/jacobian.hpp>

#include <boost/numeric/odeint/stepper/implicit_euler.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <utility>

namespace cia_odeint::detail {

/// Odeint's implicit steppers take only uBLAS vectors, and factorise a dense Jacobian.
struct dense_problem {
    using vector = boost::numeric::ublas::vector<double>;

    explicit dense_problem(const network_system<double>& f)
        : system(guarded(f), dense_jacobian<double>(f)), values(f.size()) {
        constexpr std::size_t most = 4000;
        layout_of(f).scope->require_whole("an implicit stepper");
        if (f.size() > most)
            fail("an implicit stepper factorises a dense matrix, so it is offered for at most ",
                 most, " values, but this state has ", f.size());
    }

    std::pair<guarded_system<network_system<double>>, dense_jacobian<double>> system;
    vector values;
};

class implicit_euler_method final : public fixed_method {
public:
    implicit_euler_method(const network_system<double>& f, double tolerance)
        : problem_(f), tolerance_(tolerance) {}

    unsigned short order() const override { return 1; }

    void step(derivative_ref /*f*/, run_state& x, double t, double dt) override {
        std::copy(x.begin(), x.end(), problem_.values.begin());
        // Odeint's Newton iteration has no limit of its own, and its tolerance is absolute.
        int calls = 0;
        const auto limited = [&](const auto& at, auto& dxdt, double time) {
            if (++calls > 1000)
                fail<std::runtime_error>("implicit-euler does not converge at t = ", t,
                                         "; shorten the step, or use rosenbrock4");
            problem_.system.first(at, dxdt, time);
        };
        dense_problem::vector slope(x.size());
        limited(problem_.values, slope, t + dt);
        const double size = norm_2(problem_.values) + dt * norm_2(slope);
        boost::numeric::odeint::implicit_euler<double>(
            std::max(tolerance_ * std::min(1.0, size), 1e-14 * size))
            .do_step(std::pair(limited, problem_.system.second), problem_.values, t, dt);
        std::copy(problem_.values.begin(), problem_.values.end(), x.begin());
    }

private:
    dense_problem problem_;
    double tolerance_;
};

/// Odeint's controller has one absolute tolerance for all components, so this has its own.
class rosenbrock_method final : public adaptive_method {
public:
    rosenbrock_method(const network_system<double>& f, double tolerance)
        : problem_(f), tolerance_(tolerance), next_(f.size()), errors_(f.size()) {}

    bool attempt(const network_system<double>& f, run_state& x, double t, double& dt) override {
        std::copy(x.begin(), x.end(), problem_.values.begin());
        stepper_.do_step(problem_.system, problem_.values, t, next_, dt, errors_);
        const state_layout& layout = layout_of(f);
        const double* absolute = view_of(x).absolute_tolerances;
        double error = 0;
        for (std::size_t i = 0; i < next_.size(); ++i) {
            const std::size_t c = i % layout.dimension();
            const double size = std::max(std::abs(problem_.values[i]), std::abs(next_[i]));
            const double allowed =
                absolute[c] + tolerance_ * (layout.is_phase[c] ? std::min(size, pi) : size);
            error = std::isfinite(errors_[i] + next_[i])
                        ? std::max(error, errors_[i] == 0 ? 0 : std::abs(errors_[i]) / allowed)
                        : HUGE_VAL;
        }
        dt *= std::clamp(0.9 * std::pow(error, -0.25), 0.2, 5.0);
        if (error <= 1)
            std::copy(next_.begin(), next_.end(), x.begin());
        return error <= 1;
    }

private:
    dense_problem problem_;
    double tolerance_;
    rosenbrock4<double> stepper_;
    dense_problem::vector next_;
    dense_problem::vector errors_;
};

} // namespace cia_odeint::detail

#endif
