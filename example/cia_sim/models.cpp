#include "node_values.hpp"
#include "text_models.hpp"

#include <cia_odeint/model/cucker_smale.hpp>
#include <cia_odeint/model/desai_zwanzig.hpp>
#include <cia_odeint/model/hegselmann_krause.hpp>
#include <cia_odeint/model/hopfield.hpp>
#include <cia_odeint/model/kuramoto_harmonics.hpp>
#include <cia_odeint/model/kuramoto_higher_order.hpp>
#include <cia_odeint/model/kuramoto_inertia.hpp>
#include <cia_odeint/model/van_der_pol.hpp>

#include <boost/math/constants/constants.hpp>

#include <algorithm>
#include <iomanip>
#include <utility>

namespace cia_sim {
namespace {

cia::normalisation rule_of(const model_context& c) {
    using rule = cia::normalisation;
    return choose_value<rule>({{"node-count", rule::node_count},
                               {"none", rule::none},
                               {"in-strength", rule::in_strength}},
                              c.values.word("normalisation"), "normalisation");
}

cia::coupled_components coupled_of(const model_context& c) {
    using coupled = cia::coupled_components;
    return choose_value<coupled>({{"x,y", coupled::both}, {"x", coupled::x}, {"y", coupled::y}},
                                 c.values.word("coupled"), "choice of coupled components");
}

std::size_t flock_dimension(const settings& values) {
    const int dimension = to_integer(values.number("n"), "n");
    if (dimension < 1 || dimension > 3)
        refuse("n must be 1, 2 or 3, but is ", dimension);
    return static_cast<std::size_t>(dimension);
}

equations kuramoto(const model_context& c) {
    return {cia::kuramoto(c.loaded.network, c.nodes.omega, c.values.number("K"),
                          c.values.number("alpha"), rule_of(c))};
}

equations harmonics(const model_context& c) {
    return {cia::kuramoto_harmonics(c.loaded.network, c.nodes.omega,
                                    {c.values.list("sin"), c.values.list("cos")},
                                    c.values.number("K"), rule_of(c))};
}

equations inertia(const model_context& c) {
    const double strength = c.values.number("K");
    const double damping = c.values.number("damping");
    equations result{
        cia::kuramoto_inertia(c.loaded.network, c.nodes.omega, strength, damping, rule_of(c))};
    if (damping == 0 && !c.loaded.directed && rule_of(c) != cia::normalisation::in_strength)
        result.hamiltonian.emplace(c.loaded.network, c.nodes.omega, strength, rule_of(c));
    return result;
}

equations higher_order(const model_context& c) {
    std::vector<int> weights;
    for (const double weight : c.values.list("weights"))
        weights.push_back(to_integer(weight, "each entry of weights"));
    const double strength = c.values.number("K");
    const auto system = c.loaded.hyperedges
                            ? cia::kuramoto_higher_order(*c.loaded.hyperedges, c.nodes.omega,
                                                         strength, weights, rule_of(c))
                            : cia::kuramoto_higher_order(c.loaded.network, c.nodes.omega, strength,
                                                         weights, rule_of(c));
    const double pairwise = c.values.number("pairwise");
    return {pairwise == 0 ? system
                          : system + cia::couple(c.loaded.network, cia::sine_coupling(), pairwise,
                                                 rule_of(c))};
}

equations desai_zwanzig(const model_context& c) {
    const auto slope = [potential = c.values.list("potential")](double x) {
        double sum = 0;
        for (std::size_t k = potential.size(); k-- > 1;)
            sum = sum * x + static_cast<double>(k) * potential[k];
        return sum;
    };
    return {cia::desai_zwanzig(c.loaded.network, slope, c.values.number("K"), rule_of(c))};
}

equations fitzhugh_nagumo(const model_context& c) {
    const settings& v = c.values;
    return {cia::fitzhugh_nagumo(
        c.loaded.network, v.number("K"),
        {v.number("epsilon"), v.number("a"), v.number("b"), v.number("current"), coupled_of(c)},
        rule_of(c))};
}

equations van_der_pol(const model_context& c) {
    return {cia::van_der_pol(c.loaded.network, c.values.number("K"), c.values.number("epsilon"),
                             coupled_of(c), rule_of(c))};
}

equations cucker_smale(const model_context& c) {
    const settings& v = c.values;
    const int order = to_integer(v.number("p"), "p");
    if (order < 0)
        refuse("p must not be negative, but is ", order);
    const bool is_exact = c.options.coupling_tolerance == 0; // Then no tree is ever built.
    const auto expansion = choose_value<cia::kernel_expansion>(
        {{"chebyshev", is_exact ? 1e-6 : c.options.coupling_tolerance},
         {"fourier", cia::fourier_box{v.number("L"), static_cast<std::size_t>(order)}}},
        v.word("expansion"), "expansion");
    if (!expansion.fourier && (v.number("L") != cia::fourier_box{}.reach ||
                               static_cast<std::size_t>(order) != cia::fourier_box{}.order))
        refuse("L and p are those of the Fourier series; add --set expansion=fourier");
    if (expansion.fourier && is_exact)
        refuse("expansion=fourier is an approximation, which --coupling-tol 0 forbids");
    const auto system = cia::cucker_smale(c.loaded.network, v.number("K"), flock_dimension(v),
                                          cia::power_law{v.number("sigma"), v.number("beta")},
                                          expansion, rule_of(c));
    return {is_exact ? cia::direct_sum(system) : system};
}

equations hegselmann_krause(const model_context& c) {
    return {cia::hegselmann_krause(c.loaded.network, c.values.number("K"),
                                   c.values.number("radius"), rule_of(c))};
}

equations hopfield(const model_context& c) {
    return {cia::hopfield(c.loaded.network, c.values.number("K"), c.values.number("current"),
                          rule_of(c))};
}

equations bornholdt_rohlf(const model_context& c) {
    const cia::bornholdt_rohlf<double> map(c.loaded.network, c.values.number("mu"),
                                           c.values.number("noise"), c.options.input.seed);
    return {map.field(), std::nullopt, map};
}

/// Adds K, the noise and the normalisation, which every model with a sum <...> has.
std::vector<named<std::string>> with_strength(std::vector<named<std::string>> others,
                                              const char* strength = "1") {
    others.insert(others.begin(), {"K", strength});
    others.push_back({"noise", "0"});
    others.push_back({"normalisation", "node-count"});
    return others;
}

} // namespace

const std::vector<model>& all_models() {
    using kind = state_kind;
    static const std::vector<model> models{
        {"kuramoto", "theta' = omega + K <sin(theta_l - theta_m - alpha)>", kind::phases,
         with_strength({{"alpha", "0"}}), kuramoto},
        {"kuramoto-harmonics", "theta' = omega + K <sum_k sin_k sin(k d) + cos_k cos(k d)>",
         kind::phases, with_strength({{"sin", "1"}, {"cos", ""}}), harmonics},
        {"kuramoto-inertia", "theta'' = omega - damping theta' + K <sin(theta_l - theta_m)>",
         kind::phases, with_strength({{"damping", "0"}}), inertia, true},
        {"kuramoto-higher-order", "theta' = omega + K <sin(c_1 theta_l1 + ... + c_last theta_m)>",
         kind::phases, with_strength({{"weights", "1,-1,1,-1"}, {"pairwise", "0"}}), higher_order},
        {"desai-zwanzig", "x' = -V'(x) + K <x_l - x_m>, V = sum_k potential_k x^k", kind::scalars,
         with_strength({{"potential", "0,0,-0.5,0,0.25"}}), desai_zwanzig},
        {"fitzhugh-nagumo",
         "x' = x - x^3/3 + y + current + K <x_l - x_m>, y' = -epsilon (x - a + b y) + K <y_l - "
         "y_m>",
         kind::planar,
         with_strength({{"epsilon", "0.08"},
                        {"a", "0.7"},
                        {"b", "0.8"},
                        {"current", "0"},
                        {"coupled", "x,y"}}),
         fitzhugh_nagumo},
        {"van-der-pol", "x' = x - x^3/3 + y + K <x_l - x_m>, y' = -epsilon x + K <y_l - y_m>",
         kind::planar, with_strength({{"epsilon", "0.08"}, {"coupled", "x,y"}}), van_der_pol},
        {"cucker-smale", "s' = v, v' = K <(sigma^2 + |s_l - s_m|^2)^-beta (v_l - v_m)>",
         kind::flock,
         with_strength({{"sigma", "1"},
                        {"beta", "0.2"},
                        {"n", "2"},
                        {"expansion", "chebyshev"},
                        {"L", "10"},
                        {"p", "5"}},
                       "10"),
         cucker_smale},
        {"hegselmann-krause", "x' = K <x_l - x_m, where that is within the radius>", kind::scalars,
         with_strength({{"radius", "0.2"}}), hegselmann_krause},
        {"hopfield", "x' = -x + current + K <tanh(x_l)>", kind::scalars,
         with_strength({{"current", "0"}}), hopfield},
        {"bornholdt-rohlf",
         "v <- sgn(sum_l a_ml v_l + mu v_m + noise r_m)",
         kind::spins,
         {{"mu", "1"}, {"noise", "0.1"}},
         bornholdt_rohlf}};
    return models;
}

std::vector<column> model::state_columns(const settings& values) const {
    using law = column::law;
    constexpr double pi = boost::math::double_constants::pi;
    std::vector<column> columns;
    if (text) {
        for (const cia::model_quantity& one : text->states())
            columns.push_back({one.name, law::uniform, 0, 0});
        return columns;
    }
    switch (kind) {
    case state_kind::phases:
        columns.push_back({"theta", law::uniform, pi, pi});
        if (has_velocity)
            columns.push_back({"velocity", law::normal, 0, 0.1});
        break;
    case state_kind::scalars:
        columns.push_back({"x", law::uniform, 0, 1});
        break;
    case state_kind::spins:
        columns.push_back({"v", law::sign, 0, 1});
        break;
    case state_kind::planar:
        columns = {{"x", law::uniform, 0, 2}, {"y", law::uniform, 0, 1}};
        break;
    case state_kind::flock:
        for (const char* letter : {"s", "v"})
            for (std::size_t c = 1; c <= flock_dimension(values); ++c)
                columns.push_back({cia_sim::text(letter, c), law::uniform, 0, 1});
    }
    return columns;
}

std::vector<double> model::noise(const settings& values) const {
    const double amplitude = adds_noise ? values.number("noise") : 0;
    if (amplitude < 0)
        refuse("the noise must not be negative, but is ", amplitude);
    std::vector<double> amplitudes(state_columns(values).size(), amplitude);
    if (has_velocity || kind == state_kind::flock)
        std::fill_n(amplitudes.begin(), amplitudes.size() / 2, 0.0);
    return amplitudes;
}

std::string model_help() {
    std::string help = "Models, where <h> is the normalised sum of h over a node's links:\n";
    for (const model& one : all_models()) {
        help += text("  ", std::left, std::setw(23), one.name, one.equation, "\n",
                     std::string(25, ' '), "columns:");
        for (const column& quantity : one.state_columns(settings(one.defaults)))
            help += " " + quantity.name;
        help += text(one.has_omega() ? " omega\n" : "\n", std::string(25, ' '), "--set");
        for (const auto& [name, value] : one.defaults)
            help += name == "normalisation" ? "" : text(" ", name, "=", value);
        help += "\n";
    }
    help += "  All but the last take --set normalisation=node-count, none or in-strength.\n"
            "  --set also gives a column one number for all nodes, as in --set omega=0.\n\n"
            "Model files: FILE.model, or one of these. \"cia_sim show NAME\" prints its text.\n";
    for (const auto& [name, content] : shipped_models())
        help += text("  ", std::left, std::setw(30), name,
                     content.substr(2, content.find_first_of(":,.\n") - 2), "\n");
    return help;
}

} // namespace cia_sim
