#ifndef CIA_ODEINT_OBSERVE_ORDER_RECORDER_HPP
#define CIA_ODEINT_OBSERVE_ORDER_RECORDER_HPP

#include <cia_odeint/observe/order_parameter.hpp>

#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <complex>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

struct order_record {
    double time;
    std::complex<double> global;
    std::vector<std::complex<double>> communities;
};

/// An observer that records the order parameter, globally and for each community. Odeint copies
/// observers, so copies share their records.
class order_recorder {
public:
    explicit order_recorder(network links, phase_selection which = {})
        : links_(std::move(links)), which_(which) {}

    template <class State>
    void operator()(const State& x, double t) const {
        records_->push_back(
            {t, order_parameter(links_, x, which_), community_order_parameters(links_, x, which_)});
    }

    /// For second-order steppers, whose state is the coordinates and the momenta.
    template <class Coordinate, class Momentum>
    void operator()(const std::pair<Coordinate, Momentum>& x, double t) const {
        const typename boost::numeric::odeint::unwrap_reference<Coordinate>::type& q = x.first;
        (*this)(q, t);
    }

    const std::vector<order_record>& records() const { return *records_; }

private:
    network links_;
    phase_selection which_;
    std::shared_ptr<std::vector<order_record>> records_ =
        std::make_shared<std::vector<order_record>>();
};

} // namespace cia_odeint

#endif
