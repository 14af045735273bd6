#include "steppers.hpp"

#include <cia_odeint/stepper/rosenbrock4.hpp>
#include <cia_odeint/system/guarded.hpp>
#include <cia_odeint/system/jacobian.hpp>

#include <boost/numeric/odeint/stepper/implicit_euler.hpp>
#include <boost/numeric/odeint/stepper/rosenbrock4_controller.hpp>

#include <utility>

namespace cia_sim {
namespace {

namespace odeint = boost::numeric::odeint;

/// The implicit steppers take only uBLAS vectors, and factorise a dense Jacobian.
template <class Step>
class dense_stepper final : public stepper {
public:
    dense_stepper(const cia::network_system<double>& system, Step step)
        : system_(cia::guarded(system), cia::dense_jacobian(system)), step_(std::move(step)),
          values_(system.size()) {
        constexpr std::size_t most = 4000;
        if (system.size() > most)
            refuse("an implicit stepper factorises a dense matrix, so it is offered for at most ",
                   most, " values, but this state has ", system.size());
    }

    bool try_step(state& x, double t, double& dt) override {
        for (std::size_t i = 0; i < x.size(); ++i)
            values_[i] = x[i];
        const bool accepted = step_(system_, values_, t, dt);
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] = values_[i];
        return accepted;
    }

private:
    std::pair<cia::guarded_system<cia::network_system<double>>, cia::dense_jacobian<double>>
        system_;
    Step step_;
    boost::numeric::ublas::vector<double> values_;
};

template <class Step>
std::unique_ptr<stepper> dense(const stepper_context& context, Step step) {
    return std::make_unique<dense_stepper<Step>>(context.model.system, std::move(step));
}

} // namespace

std::unique_ptr<stepper> make_rosenbrock4(const stepper_context& context) {
    const double tolerance = context.options.tolerance;
    return dense(context,
                 [method = odeint::rosenbrock4_controller<cia::rosenbrock4<>>(
                      tolerance, tolerance)](auto& system, auto& x, double t, double& dt) mutable {
                     return method.try_step(system, x, t, dt) == odeint::success;
                 });
}

std::unique_ptr<stepper> make_implicit_euler(const stepper_context& context) {
    return dense(context, [method = odeint::implicit_euler<double>(context.options.tolerance)](
                              auto& system, auto& x, double t, double& dt) mutable {
        // Odeint's Newton iteration has no limit of its own.
        int calls = 0;
        const auto limited = [&](const auto& at, auto& dxdt, double time) {
            if (++calls > 1000)
                fail("implicit-euler does not converge at t = ", t,
                     "; shorten --dt, or use rosenbrock4");
            system.first(at, dxdt, time);
        };
        method.do_step(std::pair(limited, system.second), x, t, dt);
        return true;
    });
}

} // namespace cia_sim
