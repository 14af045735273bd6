#ifndef CIA_ODEINT_RUN_DETAIL_ADAPTIVE_METHODS_HPP
#define CIA_ODEINT_RUN_DETAIL_ADAPTIVE_METHODS_HPP

#include <cia_odeint/run/detail/method.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>

#include <boost/numeric/odeint/stepper/bulirsch_stoer.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <utility>

namespace cia_odeint::detail {

/// It keeps both ends of its last step for the dense output, by swapping arrays and not by copying.
class dopri5_method final : public adaptive_method {
public:
    explicit dopri5_method(double tolerance)
        : stepper_(controller::error_checker_type(0, tolerance)) {}

    bool attempt(const network_system<double>& f, run_state& x, double t, double& dt) override {
        if (!has_slope_) {
            for (run_state* one : {&other_, &slope_, &other_slope_})
                boost::numeric::odeint::resize(*one, x);
            f(x, slope_, t);
            has_slope_ = true;
        }
        from_ = to_ = t;
        if (stepper_.try_step(f, x, slope_, to_, other_, other_slope_, dt) !=
            boost::numeric::odeint::success)
            return false;
        std::swap(access::data(x).values, access::data(other_).values);
        std::swap(slope_, other_slope_);
        return true;
    }

    void reset() override { has_slope_ = false; }

    bool has_dense_output() const override { return true; }

    void interpolate(const run_state& end, double t, run_state& x) const override {
        stepper_.stepper().calc_state(t, x, other_, other_slope_, from_, end, slope_, to_);
    }

private:
    using controller = boost::numeric::odeint::controlled_runge_kutta<
        boost::numeric::odeint::runge_kutta_dopri5<run_state>>;

    controller stepper_;
    run_state slope_; // At x.
    run_state other_; // The step's other end.
    run_state other_slope_;
    bool has_slope_ = false;
    double from_ = 0;
    double to_ = 0;
};

class extrapolation_method final : public adaptive_method {
public:
    explicit extrapolation_method(double tolerance) : stepper_(0, tolerance) {}

    bool attempt(const network_system<double>& f, run_state& x, double t, double& dt) override {
        return stepper_.try_step(f, x, t, dt) == boost::numeric::odeint::success;
    }

    void reset() override { stepper_.reset(); }

private:
    boost::numeric::odeint::bulirsch_stoer<run_state> stepper_;
};

} // namespace cia_odeint::detail

#endif
