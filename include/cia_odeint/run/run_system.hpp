#ifndef CIA_ODEINT_RUN_RUN_SYSTEM_HPP
#define CIA_ODEINT_RUN_RUN_SYSTEM_HPP

#include <cia_odeint/partition/node_partition.hpp>
#include <cia_odeint/system/second_order_system.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cia_odeint {

namespace detail {
using run_state = network_state<double>;
} // namespace detail

/// A number that sums up a state.
struct observable {
    std::string name;          ///< No other has it.
    std::string quantity = {}; ///< What it measures, such as "r", which several may share.
    std::string title = {};    ///< The same in words.
    std::size_t community = no_community; ///< That it is of, if it is not of all nodes.
};

/// All that a run steps and observes. `any_model::on` makes one from a model file or a built-in
/// model. For a system of your own, construct it, and set the members that you need.
struct run_system {
    using state = network_state<double>;

    /// It observes the first component: the order parameter of a phase, or else the mean and the
    /// spread. Under MPI, `start` has this process's nodes.
    run_system(network_system<double> system, std::vector<double> start);

    template <class Real, class Values, class = std::enable_if_t<!std::is_same_v<Real, double>>>
    run_system(const network_system<Real>& system, const Values& /*start*/) : drift(system) {
        static_assert(sizeof(Values) == 0, "simulate and sweep run in double precision; step a "
                                           "system of floats with integrate_to");
    }

    network_system<double> drift;
    std::vector<double> initial;         ///< In the user's order.
    std::vector<std::string> components; ///< Their names.

    std::uint64_t seed = 0;    ///< Of the noise.
    std::vector<double> noise; ///< Its amplitudes, as `euler_maruyama` takes them; empty for none.
    /// In their place, amplitudes that vary. They are meant in Ito's sense.
    std::optional<network_system<double>> varying_noise;
    std::optional<network_system<double>> resets; ///< As for `with_resets`.
    /// If it is set, each step is this map, and `drift` only describes the state.
    std::function<void(const state& x, state& next, std::uint64_t step)> map;
    /// For the symplectic steppers: `drift` as a force on the first component, whose velocity is
    /// the second.
    std::optional<second_order_system<double>> force;
    /// Where the equations jump or kink. A model file's are found by themselves.
    std::vector<double> switching_times;

    std::vector<observable> observables;
    /// Appends a value for each of them.
    std::function<void(const state& x, double t, std::vector<double>& values)> observe;

    std::vector<std::string> notes; ///< For the run to pass on.
    /// Unless it is 0, a run resumes only from a snapshot of a system that had the same.
    std::uint64_t identity = 0;

    // What a model file does with the time.
    std::shared_ptr<const detail::time_dependence> timing;
    std::shared_ptr<const detail::time_dependence> reset_timing;
    std::shared_ptr<const detail::time_dependence> observed_timing;

    bool has_noise() const {
        return varying_noise ||
               std::any_of(noise.begin(), noise.end(), [](double one) { return one != 0; });
    }

    /// The drift, and then the noise and the resets if it has them.
    std::vector<network_system<double>> systems() const {
        std::vector<network_system<double>> all{drift};
        for (const auto* more : {&varying_noise, &resets})
            if (*more)
                all.push_back(**more);
        return all;
    }
};

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/impl/run_system.ipp>
#include <type_traits>
#endif

#endif
