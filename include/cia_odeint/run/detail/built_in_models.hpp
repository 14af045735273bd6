#ifndef CIA_ODEINT_RUN_DETAIL_BUILT_IN_MODELS_HPP
#define CIA_ODEINT_RUN_DETAIL_BUILT_IN_MODELS_HPP

#include <cia_odeint/model/bornholdt_rohlf.hpp>
#include <cia_odeint/model/cucker_smale.hpp>
#include <cia_odeint/model/desai_zwanzig.hpp>
#include <cia_odeint/model/fitzhugh_nagumo.hpp>
#include <cia_odeint/model/hamiltonian_mean_field.hpp>
#include <cia_odeint/model/hegselmann_krause.hpp>
#include <cia_odeint/model/hopfield.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/model/kuramoto_harmonics.hpp>
#include <cia_odeint/model/kuramoto_higher_order.hpp>
#include <cia_odeint/model/kuramoto_inertia.hpp>
#include <cia_odeint/model/van_der_pol.hpp>
#include <cia_odeint/run/detail/built_in_definition.hpp>

#include <array>
#include <cstddef>
#include <stdexcept>
#include <vector>

namespace cia_odeint::detail {

inline coupled_components coupled_of(const built_in_context& c) {
    return c.values.choice<coupled_components>("coupled",
                                               {{"x,y", coupled_components::both},
                                                {"x", coupled_components::x},
                                                {"y", coupled_components::y}},
                                               "choice of coupled components");
}

inline built_in_system build_kuramoto(const built_in_context& c) {
    return {kuramoto(c.links, c.omega(), c.strength(), c.values.number("alpha"), c.rule())};
}

inline built_in_system build_harmonics(const built_in_context& c) {
    return {kuramoto_harmonics(c.links, c.omega(), {c.values.list("sin"), c.values.list("cos")},
                               c.strength(), c.rule())};
}

inline built_in_system build_inertia(const built_in_context& c) {
    const double damping = c.values.number("damping");
    const std::vector<double> omega = c.omega();
    built_in_system result{kuramoto_inertia(c.links, omega, c.strength(), damping, c.rule())};
    if (damping != 0 || c.options.is_directed || c.rule() == normalisation::in_strength)
        return result;
    try {
        const hamiltonian_mean_field<double> model(c.links, omega, c.strength(), c.rule());
        result.force.emplace(model);
        result.energy = [model](const run_state& x) {
            std::array<run_state, 2> parts{make_state(model.force()), make_state(model.force())};
            for (std::size_t i = 0; i < x.size(); ++i)
                parts[i % 2](i / 2) = x[i];
            return model.energy(parts[0], parts[1]);
        };
    } catch (const std::invalid_argument&) { // The network has turned out to be directed.
    }
    return result;
}

inline built_in_system build_higher_order(const built_in_context& c) {
    std::vector<int> weights;
    for (const double weight : c.values.list("weights"))
        weights.push_back(setting_reader::to_integer(weight, "each entry of weights"));
    const auto system =
        c.options.hyperedges
            ? kuramoto_higher_order(*c.options.hyperedges, c.omega(), c.strength(), weights,
                                    c.rule())
            : kuramoto_higher_order(c.links, c.omega(), c.strength(), weights, c.rule());
    const double pairwise = c.values.number("pairwise");
    return {pairwise == 0 ? system : system + couple(c.links, sine_coupling(), pairwise, c.rule())};
}

inline built_in_system build_desai_zwanzig(const built_in_context& c) {
    const auto slope = [potential = c.values.list("potential")](double x) {
        double sum = 0;
        for (std::size_t k = potential.size(); k-- > 1;)
            sum = sum * x + static_cast<double>(k) * potential[k];
        return sum;
    };
    return {desai_zwanzig(c.links, slope, c.strength(), c.rule())};
}

inline built_in_system build_fitzhugh_nagumo(const built_in_context& c) {
    const setting_reader& v = c.values;
    return {fitzhugh_nagumo(
        c.links, c.strength(),
        {v.number("epsilon"), v.number("a"), v.number("b"), v.number("current"), coupled_of(c)},
        c.rule())};
}

inline built_in_system build_van_der_pol(const built_in_context& c) {
    return {
        van_der_pol(c.links, c.strength(), c.values.number("epsilon"), coupled_of(c), c.rule())};
}

inline built_in_system build_cucker_smale(const built_in_context& c) {
    const setting_reader& v = c.values;
    const int order = setting_reader::to_integer(v.number("p"), "p");
    if (order < 0)
        fail("p must not be negative, but is ", order);
    const bool is_exact = c.options.coupling_tolerance == 0; // Then no tree is ever built.
    const auto expansion = v.choice<kernel_expansion>(
        "expansion",
        {{"chebyshev", is_exact ? 1e-6 : c.options.coupling_tolerance},
         {"fourier", fourier_box{v.number("L"), static_cast<std::size_t>(order)}}},
        "expansion");
    if (!expansion.fourier && (v.number("L") != fourier_box{}.reach ||
                               static_cast<std::size_t>(order) != fourier_box{}.order))
        fail("L and p are those of the Fourier series; also set expansion=fourier");
    if (expansion.fourier && is_exact)
        fail("expansion=fourier is an approximation, which a coupling tolerance of 0 forbids");
    const auto system =
        cucker_smale(c.links, c.strength(), flock_dimension(v),
                     power_law{v.number("sigma"), v.number("beta")}, expansion, c.rule());
    return {is_exact ? direct_sum(system) : system};
}

inline built_in_system build_hegselmann_krause(const built_in_context& c) {
    return {hegselmann_krause(c.links, c.strength(), c.values.number("radius"), c.rule())};
}

inline built_in_system build_hopfield(const built_in_context& c) {
    return {hopfield(c.links, c.strength(), c.values.number("current"), c.rule())};
}

inline built_in_system build_bornholdt_rohlf(const built_in_context& c) {
    const bornholdt_rohlf<double> map(c.links, c.values.number("mu"), c.values.number("noise"),
                                      c.options.seed);
    return {map.field(), map};
}

/// Adds K, the noise and the normalisation, which every model with a sum <...> has.
inline std::vector<model_setting> with_strength(std::vector<model_setting> others,
                                                const char* strength = "1") {
    others.insert(others.begin(), {"K", strength});
    others.push_back({"noise", "0"});
    others.push_back({"normalisation", "node-count"});
    return others;
}

/// <h> stands for the normalised sum of h over a node's links.
inline const std::vector<built_in_definition>& built_in_models() {
    using kind = built_in_definition::kind;
    static const std::vector<built_in_definition> models{
        {"kuramoto", "theta' = omega + K <sin(theta_l - theta_m - alpha)>", kind::phases,
         with_strength({{"alpha", "0"}}), build_kuramoto},
        {"kuramoto-harmonics", "theta' = omega + K <sum_k sin_k sin(k d) + cos_k cos(k d)>",
         kind::phases, with_strength({{"sin", "1"}, {"cos", ""}}), build_harmonics},
        {"kuramoto-inertia", "theta'' = omega - damping theta' + K <sin(theta_l - theta_m)>",
         kind::phases_with_velocity, with_strength({{"damping", "0"}}), build_inertia},
        {"kuramoto-higher-order", "theta' = omega + K <sin(c_1 theta_l1 + ... + c_last theta_m)>",
         kind::phases, with_strength({{"weights", "1,-1,1,-1"}, {"pairwise", "0"}}),
         build_higher_order},
        {"desai-zwanzig", "x' = -V'(x) + K <x_l - x_m>, V = sum_k potential_k x^k", kind::scalars,
         with_strength({{"potential", "0,0,-0.5,0,0.25"}}), build_desai_zwanzig},
        {"fitzhugh-nagumo",
         "x' = x - x^3/3 + y + current + K <x_l - x_m>, y' = -epsilon (x - a + b y) + K <y_l - "
         "y_m>",
         kind::planar,
         with_strength({{"epsilon", "0.08"},
                        {"a", "0.7"},
                        {"b", "0.8"},
                        {"current", "0"},
                        {"coupled", "x,y"}}),
         build_fitzhugh_nagumo},
        {"van-der-pol", "x' = x - x^3/3 + y + K <x_l - x_m>, y' = -epsilon x + K <y_l - y_m>",
         kind::planar, with_strength({{"epsilon", "0.08"}, {"coupled", "x,y"}}), build_van_der_pol},
        {"cucker-smale", "s' = v, v' = K <(sigma^2 + |s_l - s_m|^2)^-beta (v_l - v_m)>",
         kind::flock,
         with_strength({{"sigma", "1"},
                        {"beta", "0.2"},
                        {"n", "2"},
                        {"expansion", "chebyshev"},
                        {"L", "10"},
                        {"p", "5"}},
                       "10"),
         build_cucker_smale},
        {"hegselmann-krause", "x' = K <x_l - x_m, where that is within the radius>", kind::scalars,
         with_strength({{"radius", "0.2"}}), build_hegselmann_krause},
        {"hopfield", "x' = -x + current + K <tanh(x_l)>", kind::scalars,
         with_strength({{"current", "0"}}), build_hopfield},
        {"bornholdt-rohlf",
         "v <- sgn(sum_l a_ml v_l + mu v_m + noise r_m)",
         kind::spins,
         {{"mu", "1"}, {"noise", "0.1"}},
         build_bornholdt_rohlf}};
    return models;
}

} // namespace cia_odeint::detail

#endif
