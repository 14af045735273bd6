#ifndef CIA_ODEINT_RUN_DETAIL_BUILT_IN_DEFINITION_HPP
#define CIA_ODEINT_RUN_DETAIL_BUILT_IN_DEFINITION_HPP

#include <cia_odeint/run/detail/model_definition.hpp>
#include <cia_odeint/run/detail/summary.hpp>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What a built-in model's equations are made from.
struct built_in_context {
    const any_model& model;
    setting_reader values;
    const network& links;
    const model_options& options;

    std::vector<double> omega() const { return model.values_of("omega", links, options.seed); }
    double strength() const { return values.number("K"); }

    normalisation rule() const {
        return values.choice<normalisation>("normalisation",
                                            {{"node-count", normalisation::node_count},
                                             {"none", normalisation::none},
                                             {"in-strength", normalisation::in_strength}},
                                            "normalisation");
    }
};

/// Its equations, in each form that it has.
struct built_in_system {
    network_system<double> drift;
    decltype(run_system::map) map = nullptr;
    std::optional<second_order_system<double>> force = {};
    std::function<double(const run_state&)> energy = nullptr;
};

inline std::size_t flock_dimension(const setting_reader& values) {
    const int dimension = setting_reader::to_integer(values.number("n"), "n");
    if (dimension < 1 || dimension > 3)
        fail("n must be 1, 2 or 3, but is ", dimension);
    return static_cast<std::size_t>(dimension);
}

class built_in_definition final : public model_definition {
public:
    /// Decides the columns, and what is observed.
    enum class kind { phases, phases_with_velocity, scalars, spins, planar, flock };
    using builder = built_in_system (*)(const built_in_context&);

    built_in_definition(std::string label, std::string equation, kind state,
                        std::vector<model_setting> settings, builder make)
        : kind_(state), make_(make) {
        name = std::move(label);
        equations = std::move(equation);
        defaults = std::move(settings);
        is_map = kind_ == kind::spins;
        adds_noise = !is_map;
    }

    std::vector<model_quantity> states(const any_model& model) const override {
        std::vector<model_quantity> all;
        for (const column& one : columns_of(model))
            if (one.name != "omega")
                all.push_back({one.name, "", one.name == "theta"});
        return all;
    }

    std::vector<std::string> node_parameters() const override {
        return has_phases() ? std::vector<std::string>{"omega"} : std::vector<std::string>();
    }

    bool is_drawn(const any_model& model, const std::string& wanted) const override {
        return model.setting(wanted) == nullptr;
    }

    std::vector<double> values_of(const any_model& model, const std::string& wanted,
                                  const network& links, std::uint64_t seed) const override {
        const std::vector<column> all = columns_of(model);
        const column& one = choose_named(all, wanted, "column");
        std::vector<double> values;
        distribution_of(links).together([&] {
            values =
                with_given(model, wanted,
                           is_drawn(model, wanted)
                               ? draw(one, links, seed, static_cast<std::size_t>(&one - all.data()))
                               : std::vector(links.size(), setting_reader(model).number(wanted)));
        });
        return values;
    }

    run_system build(const any_model& model, const network& links,
                     const model_options& options) const override {
        const std::vector<model_quantity> components = states(model);
        std::vector<double> initial(links.size() * components.size());
        for (std::size_t c = 0; c < components.size(); ++c) {
            const std::vector<double> values =
                values_of(model, components[c].name, links, options.seed);
            for (std::size_t node = 0; node < values.size(); ++node)
                initial[node * components.size() + c] = values[node];
        }
        built_in_system made = make_({model, setting_reader(model), links, options});
        run_system system = bare_system(model, made.drift, std::move(initial));
        system.map = std::move(made.map);
        system.force = std::move(made.force);
        if (adds_noise)
            system.noise.assign(components.size(), noise_of(model));
        if (kind_ == kind::phases_with_velocity ||
            kind_ == kind::flock) // It acts on the velocities.
            std::fill_n(system.noise.begin(), components.size() / 2, 0.0);
        if (kind_ == kind::flock)
            observe_flock(system);
        else
            observe_first_component(system, has_phases(),
                                    options.observes_communities ? &links : nullptr,
                                    options.community_names);
        if (made.energy && options.observes_energy) {
            add_observable(system, {"energy", "energy", "Energy"});
            also_observe(system, [energy = made.energy](const run_state& x, double /*t*/,
                                                        std::vector<double>& values) {
                values.push_back(energy(x));
            });
        }
        return system;
    }

private:
    /// A quantity that each node has, and how it is drawn.
    struct column {
        enum law_type { uniform, normal, sign };

        std::string name;
        law_type law;
        double centre;
        double spread; ///< Half the width, or the standard deviation.
    };

    bool has_phases() const { return kind_ == kind::phases || kind_ == kind::phases_with_velocity; }

    /// The states, and then omega.
    std::vector<column> columns_of(const any_model& model) const {
        const column theta{"theta", column::uniform, pi, pi};
        const column omega{"omega", column::normal, 0, 0.1};
        switch (kind_) {
        case kind::phases:
            return {theta, omega};
        case kind::phases_with_velocity:
            return {theta, {"velocity", column::normal, 0, 0.1}, omega};
        case kind::scalars:
            return {{"x", column::uniform, 0, 1}};
        case kind::spins:
            return {{"v", column::sign, 0, 1}};
        case kind::planar:
            return {{"x", column::uniform, 0, 2}, {"y", column::uniform, 0, 1}};
        case kind::flock:
            break;
        }
        std::vector<column> all;
        for (const char* letter : {"s", "v"})
            for (std::size_t c = 1; c <= flock_dimension(setting_reader(model)); ++c)
                all.push_back({message(letter, c), column::uniform, 0, 1});
        return all;
    }

    /// Each column has a stream of its own, so giving one leaves the others as they were. Boost's
    /// distributions, unlike the standard ones, are the same on every platform. Each process draws
    /// for all nodes, and keeps its own.
    static std::vector<double> draw(const column& one, const network& links, std::uint64_t seed,
                                    std::size_t stream) {
        const distribution& scope = distribution_of(links);
        std::seed_seq seeds{seed & 0xffffffffU, seed >> 32U, std::uint64_t{stream}};
        std::mt19937_64 engine(seeds);
        std::vector<double> all(scope.total(links.size()));
        for (double& value : all) {
            value = one.law == column::normal
                        ? boost::random::normal_distribution<double>()(engine)
                        : boost::random::uniform_real_distribution<double>(-1, 1)(engine);
            value = one.centre +
                    one.spread * (one.law == column::sign ? std::copysign(1.0, value) : value);
        }
        std::vector<double> own(links.size());
        for (std::size_t node = 0; node < own.size(); ++node)
            own[node] = all[scope.name_of(node)];
        return own;
    }

    kind kind_;
    builder make_;
};

} // namespace cia_odeint::detail

#endif
