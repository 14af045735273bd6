#ifndef CIA_ODEINT_SYSTEM_DETAIL_ADD_SUMMANDS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_ADD_SUMMANDS_HPP

#include <cia_odeint/detail/differentiate.hpp>
#include <cia_odeint/system/detail/summand.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// Adds the sums to the call's `out`. The first runs the stage `before`, and the last `after`.
template <class Real>
void add_summands(const summand_list<Real>& summands, const evaluation<Real>& call,
                  node_stages stages) {
    if (summands.empty() || call.time_direction != 0)
        run_on_all(call, std::exchange(stages.before, nullptr));
    for (const auto& part : summands) {
        for (const witness& guard : part->guards)
            guard.require_unchanged();
        const coupling_strength& strength = part->strength;
        const double now = strength.at(call.time);
        evaluation<Real> own = call;
        own.out += part->offset * call.out_pitch;
        own.gain = part->factor * now;
        own.node_gains = strength.by_node() != nullptr ? strength.by_node()->data() : nullptr;
        for (const auto& sum : part->fast) {
            if (call.time_direction != 0 && strength.depends_on_time()) { // K' times the sum.
                evaluation<Real> value = own;
                value.direction = nullptr;
                value.gain = part->factor * call.time_direction *
                             differentiate([&](double t) { return std::array{strength.at(t)}; },
                                           call.time, std::array{now})[0];
                sum->add_to(value);
            }
            const bool is_last = &part == &summands.back() && &sum == &part->fast.back();
            sum->add_between(
                own, {std::exchange(stages.before, nullptr), is_last ? stages.after : nullptr});
        }
    }
    if (summands.empty())
        run_on_all(call, stages.after);
}

} // namespace cia_odeint::detail

#endif
