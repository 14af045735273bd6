// Each model against a sum over the links on the paper's network, and Cucker-Smale in depth.
#include "baselines.hpp"

#include <cia_odeint/cia_odeint.hpp>

#include <complex>

namespace bench {
namespace {

/// The paper's Cucker-Smale as printed: a complex exponential for each bird and each of the
/// (2 p + 1)^2 terms, and the kernel for each correction.
class printed_cucker_smale {
public:
    explicit printed_cucker_smale(const cia::network& network)
        : communities_(network.communities()), corrections_(corrections_of(network)) {
        constexpr int points = 200;
        for (std::size_t k = 0; k < terms; ++k)
            for (int i = 0; i < points; ++i)
                for (int j = 0; j < points; ++j) {
                    const std::array<double, 2> y{reach * (2 * i + 1 - points) / points,
                                                  reach * (2 * j + 1 - points) / points};
                    coefficients_[k] += std::pow(1 + y[0] * y[0] + y[1] * y[1], -0.2) *
                                        std::cos(angle(k, y.data())) / (points * points);
                }
    }

    void operator()(const state& x, state& dxdt, double /*t*/) const {
        const double scale = 10 / static_cast<double>(corrections_.rows());
        for (std::size_t c = 0, first = 0; c < communities_.community_count();
             first += communities_.size_of(c++)) {
            const std::size_t last = first + communities_.size_of(c);
            std::array<std::array<std::complex<double>, 3>, terms> sums{};
            for (std::size_t l = first; l < last; ++l)
                for (std::size_t k = 0; k < terms; ++k) {
                    const std::complex<double> wave = std::polar(1.0, angle(k, &x[4 * l]));
                    sums[k][0] += wave * x[4 * l + 2];
                    sums[k][1] += wave * x[4 * l + 3];
                    sums[k][2] += wave;
                }
            for (std::size_t m = first; m < last; ++m) {
                std::array<double, 2> sum{};
                for (std::size_t k = 0; k < terms; ++k) {
                    const std::complex<double> wave =
                        coefficients_[k] * std::polar(1.0, angle(k, &x[4 * m]));
                    for (std::size_t a = 0; a < 2; ++a) {
                        const std::complex<double> pull =
                            sums[k][a] - sums[k][2] * x[4 * m + 2 + a];
                        sum[a] += wave.real() * pull.real() + wave.imag() * pull.imag();
                    }
                }
                for_each_in_row(corrections_, m, [&](std::size_t l, double s) {
                    const numbers<4> gap = numbers<4>(&x[4 * l]) - numbers<4>(&x[4 * m]);
                    const double weight = s * std::pow(1 + gap[0] * gap[0] + gap[1] * gap[1], -0.2);
                    sum = {sum[0] + weight * gap[2], sum[1] + weight * gap[3]};
                });
                for (std::size_t a = 0; a < 2; ++a) {
                    dxdt[4 * m + a] = x[4 * m + 2 + a];
                    dxdt[4 * m + 2 + a] = scale * sum[a];
                }
            }
        }
    }

private:
    static constexpr int order = 5;
    static constexpr int side = 2 * order + 1;
    static constexpr std::size_t terms = std::size_t{side} * side;
    static constexpr double reach = 10;

    static double angle(std::size_t term, const double* s) {
        const int across = static_cast<int>(term) / side - order;
        const int up = static_cast<int>(term) % side - order;
        return M_PI / reach * (across * s[0] + up * s[1]);
    }

    cia::node_partition communities_;
    csr_matrix corrections_;
    std::array<double, terms> coefficients_{};
};

state flock(std::size_t nodes, double width) {
    state x = uniform(4 * nodes, -1, 1);
    for (std::size_t i = 0; i < x.size(); ++i)
        x[i] *= i % 4 < 2 ? width / 2 : 1;
    return x;
}

/// The error of 200 birds' accelerations, relative to the largest of them.
double flock_error(const cia::network_system<>& system, const state& x, const state& dxdt) {
    std::vector<std::size_t> nodes;
    for (std::size_t m = 0; m < system.node_count(); m += system.node_count() / 200)
        nodes.push_back(m);
    state direct = x;
    cia::direct_sum(system, nodes)(x, direct, 0.0);
    state found;
    state expected;
    for (const std::size_t m : nodes) {
        found.insert(found.end(), &dxdt[4 * m + 2], dxdt.data() + 4 * m + 4);
        expected.insert(expected.end(), &direct[4 * m + 2], direct.data() + 4 * m + 4);
    }
    return require_equal(found, expected, 1);
}

void against_printed_series(results& out) {
    const cia::network network = paper_network(10000);
    const state x = flock(network.size(), 2);
    state ours = x;
    state theirs = x;
    const auto system = cia::cucker_smale(network);
    const printed_cucker_smale printed(network);
    const auto times = race({calling(printed, x, theirs), calling(system, x, ours)});
    out = {{"gain", times[0] / times[1]},
           {"error", flock_error(system, x, ours)},
           {"error_printed", flock_error(system, x, theirs)}};
    cia::cucker_smale(network, 10, 2, {}, cia::fourier_box{})(x, ours, 0.0);
    require_equal(ours, theirs, 1e-4);
}

void wide_flock(double width, results& out) {
    double previous = 0;
    for (const std::size_t nodes : {10000U, 100000U, 1000000U}) {
        const state x = flock(nodes, width);
        state dxdt = x;
        const cia::network network = paper_network(nodes);
        const double before = bytes_held();
        const auto system = cia::cucker_smale(network);
        const double seconds = race({calling(system, x, dxdt)})[0];
        const std::string size = std::to_string(nodes);
        out["ns_" + size] = 1e9 * seconds / static_cast<double>(nodes);
        out["bytes_per_node_" + size] = (bytes_held() - before) / static_cast<double>(nodes);
        out["error_" + size] = flock_error(system, x, dxdt);
        if (previous > 0)
            out["growth_to_" + size] = seconds / previous;
        previous = seconds;
    }
}

void every_model(std::size_t nodes, results& out) {
    const cia::network network = paper_network(nodes);
    const csr_matrix links = links_of(network);
    const state omega = uniform(nodes, -0.01, 0.01, 2);
    const auto compare = [&](const char* name, const auto& system, const auto& direct,
                             const state& x, double tolerance = 1e-11) {
        state ours = x;
        state theirs = x;
        const auto times = race({calling(direct, x, theirs), calling(system, x, ours)});
        require_equal(ours, theirs, tolerance);
        out[name] = times[0] / times[1];
    };
    const state phases = uniform(nodes, 0, 6.283);
    const state scalars = uniform(nodes, -1, 1);
    const state pairs = uniform(2 * nodes, -2, 2);
    const double scale = 1 / static_cast<double>(nodes);
    const auto neuron = [](double a, double b) {
        return [=](const numbers<2>& x) {
            return numbers<2>(x[0] - x[0] * x[0] * x[0] / 3 + x[1], -0.08 * (x[0] - a + b * x[1]));
        };
    };

    // Whatever depends on one node alone is computed once, on vector instructions.
    feature_matrix circle(links.rows(), 2);
    state table(4 * nodes);
    state angles(nodes);
    const auto pull_on = [&](std::size_t m) { // The mean of exp(i (x_l - x_m)).
        const numbers<2> sum = scale * sum_of_features<2>(links, m, circle.data());
        const double* own = circle.data() + 2 * m;
        return std::complex(sum[1] * own[1] + sum[0] * own[0], sum[0] * own[1] - sum[1] * own[0]);
    };
    compare("kuramoto", cia::kuramoto(network, omega), csr_kuramoto<4>(links, omega), phases);
    compare(
        "kuramoto-harmonics", cia::kuramoto_harmonics(network, omega, {{1, 0.5}}),
        [&](const state& x, state& dxdt, double /*t*/) {
            vector_sines(x, circle);
            for (std::size_t m = 0; m < nodes; ++m) {
                const double s = circle.data()[2 * m];
                const double c = circle.data()[2 * m + 1];
                numbers<4>::Map(&table[4 * m]) = numbers<4>(s, c, 2 * s * c, c * c - s * s);
            }
            for (std::size_t m = 0; m < nodes; ++m) {
                const numbers<4> sum = sum_of_features<4>(links, m, table.data());
                const double* own = &table[4 * m];
                dxdt[m] = omega[m] + scale * (sum[0] * own[1] - sum[1] * own[0] +
                                              0.5 * (sum[2] * own[3] - sum[3] * own[2]));
            }
        },
        phases);
    compare(
        "kuramoto-inertia", cia::kuramoto_inertia(network, omega),
        [&](const state& x, state& dxdt, double /*t*/) {
            for (std::size_t m = 0; m < nodes; ++m)
                angles[m] = x[2 * m];
            vector_sines(angles, circle);
            for (std::size_t m = 0; m < nodes; ++m) {
                dxdt[2 * m] = x[2 * m + 1];
                dxdt[2 * m + 1] = omega[m] + pull_on(m).imag();
            }
        },
        pairs);
    // The literal sum is quartic. This one is already factored.
    compare(
        "kuramoto-higher-order", cia::kuramoto_higher_order(network, omega),
        [&](const state& x, state& dxdt, double /*t*/) {
            vector_sines(x, circle);
            for (std::size_t m = 0; m < nodes; ++m) {
                const std::complex<double> z = pull_on(m);
                dxdt[m] = omega[m] + (z.real() * z.real() + z.imag() * z.imag()) * z.imag();
            }
        },
        phases);
    compare("desai-zwanzig", cia::desai_zwanzig(network), direct_desai_zwanzig(links), scalars);
    compare("fitzhugh-nagumo", cia::fitzhugh_nagumo(network),
            direct_diffusion<2>(links, neuron(0.7, 0.8)), pairs);
    compare("van-der-pol", cia::van_der_pol(network), direct_diffusion<2>(links, neuron(0, 0)),
            pairs);
    compare("cucker-smale", cia::cucker_smale(network), direct_cucker_smale(links), flock(nodes, 2),
            1e-6);
    compare(
        "hegselmann-krause", cia::hegselmann_krause(network),
        [&](const state& x, state& dxdt, double /*t*/) {
            using batch = xsimd::batch<double>;
            for (std::size_t m = 0; m < nodes; ++m) { // Gathered, so that no branch is needed.
                const double own = x[m];
                double* end = table.data();
                for_each_in_row(links, m, [&](std::size_t l, double /*one*/) { *end++ = x[l]; });
                batch(own).store_unaligned(end);
                batch sum(0.0);
                for (const double* at = table.data(); at < end; at += batch::size) {
                    const batch gap = batch::load_unaligned(at) - own;
                    sum += xsimd::select(xsimd::abs(gap) > batch(0.2), batch(0.0), gap);
                }
                dxdt[m] = scale * cia::detail::sum_of_lanes<double>(sum);
            }
        },
        scalars);
    compare(
        "hopfield", cia::hopfield(network),
        [&](const state& x, state& dxdt, double /*t*/) {
            using batch = xsimd::batch<double>;
            std::copy(x.begin(), x.end(), table.begin());
            for (std::size_t m = 0; m < nodes; m += batch::size)
                cia::detail::hyperbolic_tangent<double>(batch::load_unaligned(&table[m]))
                    .store_unaligned(&table[m]);
            for (std::size_t m = 0; m < nodes; ++m)
                dxdt[m] = scale * sum_of_features<1>(links, m, table.data())[0] - x[m];
        },
        scalars);
    state spins = scalars;
    for (double& v : spins)
        v = std::copysign(1.0, v);
    const cia::bornholdt_rohlf<> map(network, 1, 0);
    compare(
        "bornholdt-rohlf", [&](const state& v, state& next, double /*t*/) { map(v, next, 0); },
        direct_bornholdt_rohlf(links), spins);
}

const bool models_registered =
    add("models/gain/100", [](results& out) { every_model(100, out); }) &&
    add("models/gain/10000", [](results& out) { every_model(10000, out); }) &&
    add("flock/printed", against_printed_series) &&
    add("flock/width/2", [](results& out) { wide_flock(2, out); }) &&
    add("flock/width/100", [](results& out) { wide_flock(100, out); });

} // namespace
} // namespace bench
