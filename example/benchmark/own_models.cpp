// Models as text and as vectorised callables, against the built-in one and against loops by hand.
#include "baselines.hpp"

#include <cia_odeint/coupling/vectorised.hpp>
#include <cia_odeint/io/read_network.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <boost/numeric/odeint/stepper/euler.hpp>

#include <algorithm>

namespace bench {
namespace {

cia::text_model phase_model(const std::string& sum) {
    return cia::text_model("param K = 1, omega = normal(0, 0.01)\n"
                           "phase theta = uniform(0, 2 * pi)\n"
                           "theta' = omega + K / N * sum(" +
                           sum + ")");
}

cia::text_model shipped(const std::string& name) {
    return cia::read_model(std::string(CIA_ODEINT_SOURCE_DIR "/example/models/") + name + ".model");
}

void own_kuramoto(std::size_t nodes, double flips, results& out) {
    const cia::network network = paper_network(nodes, flips);
    const state omega = uniform(nodes, -0.01, 0.01, 2);
    const state theta = uniform(nodes, 0, 6.283);
    const auto built_in = cia::kuramoto(network, omega);
    const auto text =
        cia::model_instance<>(phase_model("sin(theta[j] - theta)").set("omega", omega), network)
            .system();
    const auto callable = cia::make_system(
        network, cia::make_dynamics(cia::vectorised([&](auto /*theta*/, auto /*t*/, auto node) {
            return cia::math::at(omega, node);
        })),
        cia::make_coupling(cia::vectorised([](auto l, auto m) { return cia::math::sin(l - m); })));
    std::array<state, 3> dxdt{theta, theta, theta};
    const auto times = race({calling(built_in, theta, dxdt[0]), calling(text, theta, dxdt[1]),
                             calling(callable, theta, dxdt[2])});
    require_equal(dxdt[0], dxdt[1], 1e-12);
    require_equal(dxdt[0], dxdt[2], 1e-12);
    out = {{"ns_built_in", 1e9 * times[0] / static_cast<double>(nodes)},
           {"text_over_built_in", times[1] / times[0]},
           {"callable_over_built_in", times[2] / times[0]}};
}

/// From the text to a system that runs.
void model_reading(std::size_t nodes, results& out) {
    const cia::network network = paper_network(nodes, 0);
    const auto times =
        race({[&] { cia::model_instance<>(shipped("jansen-rit"), network); },
              [&] { cia::model_instance<>(phase_model("exp(sin(theta[j] - theta))"), network); },
              [&] { shipped("jansen-rit"); }});
    out = {
        {"ms_exact", 1e3 * times[0]}, {"ms_fitted", 1e3 * times[1]}, {"ms_text", 1e3 * times[2]}};
}

using column = Eigen::ArrayXd;
using strided = Eigen::Map<column, 0, Eigen::InnerStride<>>;

/// The fastest of four ways to multiply by a weighted matrix. The last reads half of a symmetric
/// one.
class best_product {
public:
    best_product(const csr_matrix& links, bool uses_symmetry) : links_(links), dense_(links) {
        const column x = column::Ones(links.rows());
        column y = x;
        const auto by = [&](int way) {
            return [&, way] {
                way_ = way;
                (*this)(x, y);
            };
        };
        const auto times =
            race({by(0), by(1), by(2), by(uses_symmetry && dense_ == dense_.transpose() ? 3 : 0)});
        const auto best =
            static_cast<int>(std::min_element(times.begin(), times.end()) - times.begin());
        way_ = best < 3 ? best : way_;
    }

    void operator()(const column& x, column& y) const {
        if (way_ == 0)
            y.matrix().noalias() = dense_ * x.matrix();
        else if (way_ == 1)
            y.matrix().noalias() = links_ * x.matrix();
        else if (way_ == 3)
            y.matrix().noalias() = dense_.selfadjointView<Eigen::Lower>() * x.matrix();
        else
            for (Eigen::Index m = 0; m < x.size(); ++m)
                y[m] = row_sum(m, x.data());
    }

private:
    double row_sum(Eigen::Index m, const double* x) const {
        const int* senders = links_.innerIndexPtr();
        const double* weights = links_.valuePtr();
        std::array<double, 4> sums{};
        int e = links_.outerIndexPtr()[m];
        const int end = links_.outerIndexPtr()[m + 1];
        while (e + 4 <= end)
            for (double& sum : sums) {
                sum += weights[e] * x[senders[e]];
                ++e;
            }
        for (; e < end; ++e)
            sums[0] += weights[e] * x[senders[e]];
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }

    csr_matrix links_;
    Eigen::MatrixXd dense_;
    int way_ = 0;
};

// By hand, each component is an array of its own, so that Eigen vectorises all of it.
void wilson_cowan(const best_product& product, const std::vector<column>& x,
                  std::vector<column>& dxdt, std::array<column, 2>& scratch) {
    product(x[0], scratch[0]);
    const auto response = [](const auto& u) { return 1 / (1 + (-1.5 * (u - 3)).exp()); };
    dxdt[0] = 0.4 * ((1 - x[0]) * response(16 * x[0] - 12 * x[1] + 0.6 * scratch[0]) - x[0]);
    dxdt[1] = (1 / 3.75) * ((1 - x[1]) * response(15 * x[0] - 3 * x[1]) - x[1]);
}

void jansen_rit(const best_product& product, const std::vector<column>& y,
                std::vector<column>& dydt, std::array<column, 2>& scratch) {
    auto& [rate, input] = scratch;
    const auto response = [](const auto& v) { return 0.005 / (1 + (0.56 * (6 - v)).exp()); };
    const double strength = 1 / static_cast<double>(rate.size());
    rate = response(y[1] - y[2]);
    product(rate, input);
    std::copy_n(y.begin() + 3, 3, dydt.begin());
    dydt[3] = 0.325 * rate - 0.2 * y[3] - 0.01 * y[0];
    dydt[4] =
        0.325 * (0.22 + 108 * response(135 * y[0]) + strength * input) - 0.2 * y[4] - 0.01 * y[1];
    dydt[5] = 37.125 * response(33.75 * y[0]) - 0.1 * y[5] - 0.0025 * y[2];
}

template <class ByHand>
void against_hand(const std::string& name, ByHand by_hand, const std::filesystem::path& path,
                  results& out) {
    const cia::network network = cia::make_network(cia::read_network(path));
    const auto system = cia::model_instance<>(shipped(name), network).system();
    const auto nodes = static_cast<Eigen::Index>(network.size());
    const std::size_t width = system.dimension();
    state x = uniform(network.size() * width, 0, 0.1);
    state ours = x;
    state theirs = x;
    const auto component = [&](state& all, std::size_t c) {
        return strided(&all[c], nodes, Eigen::InnerStride<>(static_cast<Eigen::Index>(width)));
    };
    std::vector<column> columns(width);
    for (std::size_t c = 0; c < width; ++c)
        columns[c] = component(x, c);
    std::vector<column> slopes = columns;
    std::array<column, 2> scratch{columns[0], columns[0]};
    const best_product general(links_of(network), false);
    const best_product symmetric(links_of(network), true);
    const auto times =
        race({calling(system, x, ours), [&] { by_hand(general, columns, slopes, scratch); },
              [&] { by_hand(symmetric, columns, slopes, scratch); }});
    for (std::size_t c = 0; c < width; ++c)
        component(theirs, c) = slopes[c];
    require_equal(ours, theirs, 1e-12);
    out = {{"us", 1e6 * times[0]},
           {"gain", times[1] / times[0]},
           {"gain_symmetric", times[2] / times[0]}};
}

/// A step of Euler's method, which peers.py sets beside Brian's.
void euler_step(const std::filesystem::path& path, results& out) {
    const cia::model_instance<> model(phase_model("sin(theta[j] - theta)"),
                                      cia::make_network(cia::read_network(path)));
    state x = model.initial_state().to_vector();
    boost::numeric::odeint::euler<state> stepper;
    out["seconds"] = race({[&] { stepper.do_step(model.system(), x, 0.0, 0.01); }})[0];
}

bool add_own_models() {
    for (const std::size_t nodes : {1000U, 100000U}) {
        const std::string size = std::to_string(nodes);
        add("own/blocks/" + size, [nodes](results& out) { own_kuramoto(nodes, 0, out); });
        add("own/flips/" + size, [nodes](results& out) { own_kuramoto(nodes, 30, out); });
    }
    for (const std::size_t nodes : {1000U, 1000000U})
        add("own/reading/" + std::to_string(nodes),
            [nodes](results& out) { model_reading(nodes, out); });
    if (const auto path = real_network("gavg_SC_weights.txt.gz"); !path.empty()) {
        add("own/wilson-cowan",
            [path](results& out) { against_hand("wilson-cowan", wilson_cowan, path, out); });
        add("own/jansen-rit",
            [path](results& out) { against_hand("jansen-rit", jansen_rit, path, out); });
    }
    if (const auto path = real_network("schaefer_400_mean_connectivity_matrix.csv"); !path.empty())
        add("own/euler", [path](results& out) { euler_step(path, out); });
    return true;
}

const bool own_models_registered = add_own_models();

} // namespace
} // namespace bench
