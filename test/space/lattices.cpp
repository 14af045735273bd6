#include "../support/truth.hpp"

#include <cia_odeint/network/detail/form/lattice/fourier_line.hpp>

#include <complex>

namespace {

using shape_list = std::vector<std::size_t>;
using offset_kernel = std::function<double(const cia::lattice_offset&)>;

matrix lattice_matrix(const shape_list& shape, const offset_kernel& kernel,
                      const cia::lattice_options& options) {
    const std::size_t size =
        std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
    matrix a = zeros(size);
    for (std::size_t m = 0; m < size; ++m)
        for (std::size_t l = 0; l < size; ++l) {
            cia::lattice_offset d{};
            for (std::size_t axis = shape.size(), to = m, from = l; axis-- > 0;
                 to /= shape[axis], from /= shape[axis]) {
                const auto n = static_cast<std::ptrdiff_t>(shape[axis]);
                d[axis] = static_cast<std::ptrdiff_t>(from % shape[axis]) -
                          static_cast<std::ptrdiff_t>(to % shape[axis]);
                if (options.edges == cia::boundary::periodic)
                    d[axis] += 2 * d[axis] > n ? -n : 2 * d[axis] <= -n ? n : 0;
            }
            entry(a, m, l) = l != m || options.loops == cia::self_loops::yes ? kernel(d) : 0;
        }
    return a;
}

double length_of(const cia::lattice_offset& d) {
    return std::hypot(d[0], d[1], d[2]);
}

double falling(double r) {
    return 1 / (1 + r);
}

double sine_of(double l, double m) {
    return std::sin(l - m - 0.3);
}

// Its kernel is transformed before main, when other static objects may not be initialised yet.
const cia::network early_lattice =
    cia::lattice_network({21, 20}, falling, {cia::boundary::periodic, cia::lattice_method::fft});

} // namespace

BOOST_AUTO_TEST_SUITE(lattices)

BOOST_AUTO_TEST_CASE(the_fft_of_every_length_equals_its_definition) {
    using line = cia::detail::fourier_line<double>;
    using wide = std::complex<long double>;
    for (std::size_t length = 0; length <= 200; ++length) {
        std::size_t rest = length;
        for (std::size_t factor = 2; factor <= 13; ++factor)
            while (rest > 1 && rest % factor == 0)
                rest /= factor;
        if (rest != 1) {
            BOOST_TEST(throws<std::logic_error>("no FFT", [&] { return line(length); }));
            continue;
        }
        const state parts = uniform(2 * length, -1, 1);
        std::vector<line::number> in(length);
        std::vector<line::number> out(length);
        std::vector<wide> roots(length);
        for (std::size_t j = 0; j < length; ++j) {
            in[j] = {parts[2 * j], parts[2 * j + 1]};
            roots[j] = std::polar(1.0L, -2 * std::acos(-1.0L) * j / length);
        }
        const line transform(length);
        transform(in.data(), out.data());
        std::size_t wrong = 0;
        for (std::size_t k = 0; k < length; ++k) {
            wide error(out[k].re, out[k].im);
            for (std::size_t j = 0; j < length; ++j)
                error -= wide(in[j].re, in[j].im) * roots[j * k % length];
            wrong += std::abs(error) < 4e-15 * std::sqrt(length) ? 0U : 1U;
        }
        BOOST_TEST(wrong == 0U, wrong << " wrong frequencies of " << length);
    }
}

BOOST_AUTO_TEST_CASE(a_lattice_built_before_main_equals_a_dense_sum) {
    const matrix a =
        lattice_matrix({21, 20}, [](const auto& d) { return falling(length_of(d)); }, {});
    const state x = uniform(420, -3, 3);
    BOOST_TEST(distance(derivative(coupled(early_lattice, cia::sine_coupling(0.3)), x),
                        scalar_sum(a, x, sine_of)) < 1e-13);
}

BOOST_AUTO_TEST_CASE(every_shape_equals_a_dense_sum) {
    const std::vector<offset_kernel> kernels{
        [](const cia::lattice_offset& d) { return std::cos(length_of(d)) / (1 + length_of(d)); },
        [](const cia::lattice_offset& d) {
            return std::exp(0.1 * static_cast<double>(d[0] - 2 * d[1] + 3 * d[2])) /
                   (1 + length_of(d));
        },
        [](const cia::lattice_offset& d) {
            return length_of(d) < 2.5 && d[0] >= 0 ? 2.0 + static_cast<double>(d[1]) : 0.0;
        }};
    for (const shape_list& shape : {shape_list{1},
                                    {2},
                                    {7},
                                    {34},
                                    {64},
                                    {45},
                                    {53},
                                    {13, 11},
                                    {8, 6},
                                    {17, 3},
                                    {2, 34},
                                    {9, 1},
                                    {3, 4, 5},
                                    {2, 17, 2},
                                    {4, 1, 7}})
        for (std::size_t variant = 0; variant < 12; ++variant) {
            const cia::lattice_options options{
                variant % 2 == 0 ? cia::boundary::periodic : cia::boundary::open,
                variant % 4 < 2 ? cia::lattice_method::fft : cia::lattice_method::stencil,
                variant % 3 == 0 ? cia::self_loops::yes : cia::self_loops::no};
            const matrix a = lattice_matrix(shape, kernels[variant / 4], options);
            const cia::network network = cia::lattice_network(shape, kernels[variant / 4], options);
            const state x = uniform(network.size(), -3, 3);
            const auto rule = cia::normalisation::in_strength;
            BOOST_TEST_CONTEXT(network.size()
                               << " nodes on " << shape.size() << " axes, variant " << variant) {
                BOOST_TEST((dense_of(network) == a));
                BOOST_TEST(network.summary().entries ==
                           static_cast<std::size_t>((a.array() != 0).count()));
                BOOST_TEST(distance(derivative(coupled(network, cia::sine_coupling(0.3), rule), x),
                                    scalar_sum(a, x, sine_of, rule)) < 1e-13);
            }
        }
}

BOOST_AUTO_TEST_CASE(any_coupling_and_any_correction) {
    const auto rule = cia::normalisation::in_strength;
    const matrix base =
        lattice_matrix({12, 10}, [](const auto& d) { return falling(length_of(d)); }, {});
    matrix changes = zeros(120);
    entry(changes, 3, 4) = -0.5; // It removes a link.
    entry(changes, 7, 90) = -2;
    const state x = uniform(120, 99, 101);
    for (const auto method : {cia::lattice_method::fft, cia::lattice_method::stencil}) {
        const cia::network network =
            -2 * (cia::lattice_network({12, 10}, falling, {cia::boundary::periodic, method}) +
                  cia::make_network(changes));
        const matrix a = -2 * (base + changes);
        const auto check = [&](const cia::coupling<>& g,
                               const std::function<double(double, double)>& truth,
                               double tolerance) {
            BOOST_TEST(distance(derivative(coupled(network, g, rule), x),
                                scalar_sum(a, x, truth, rule)) < tolerance);
            BOOST_TEST(jacobian_error(coupled(network, g), x) < 1e-5);
        };
        check(cia::sine_coupling(0.3), sine_of, 1e-13);
        check(
            cia::polynomial_difference_coupling({0, 1}), [](double l, double m) { return l - m; },
            1e-13);
        check(
            cia::polynomial_difference_coupling({0, 0, 0, 1}),
            [](double l, double m) { return std::pow(l - m, 3); }, 1e-13);
        const auto hump = [](double l, double m) { return std::exp(-(l - m) * (l - m)); };
        check(cia::direct_coupling(hump), hump, 1e-14);
        check(cia::fit_coupling(hump, std::array{cia::axis::interval(99, 101)}, 1e-9), hump, 1e-8);
        const std::vector<float> small(x.begin(), x.end());
        BOOST_TEST(
            distance(derivative(coupled(network, cia::sine_coupling<float>(0.3), rule), small),
                     scalar_sum(a, {small.begin(), small.end()}, sine_of, rule)) < 1e-5);
    }
}

BOOST_AUTO_TEST_CASE(a_fit_follows_an_outlier) {
    const auto hump = [](double l, double m) { return std::exp(-(l - m) * (l - m)) + 1e-3 * l; };
    const cia::network network =
        cia::lattice_network({150}, falling, {cia::boundary::open, cia::lattice_method::fft});
    state x = uniform(150, -1, 1);
    x[17] = 1e4;
    BOOST_TEST(distance(derivative(coupled(network,
                                           cia::fit_coupling(
                                               hump, std::array{cia::axis::interval(-1, 1)}, 1e-9)),
                                   x),
                        scalar_sum(dense_of(network), x, hump)) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_stencil_keeps_a_front_and_an_fft_each_features_scale) {
    const auto steep = [](double r) { return std::exp(-r); };
    const auto difference = cia::polynomial_difference_coupling({0, 1});
    state x(300);
    x[0] = 1;
    const cia::network local =
        cia::lattice_network({300}, steep, {cia::boundary::open, cia::lattice_method::stencil});
    BOOST_TEST(derivative(coupled(local, difference), x)[299] == std::exp(-299.0) / 300,
               boost::test_tools::tolerance(1e-13));
    x[0] = 1e-30;
    const cia::network fast =
        cia::lattice_network({300}, steep, {cia::boundary::open, cia::lattice_method::fft});
    BOOST_TEST(distance(derivative(coupled(fast, difference), x),
                        derivative(coupled(local, difference), x)) < 1e-46);
}

BOOST_AUTO_TEST_CASE(the_method_follows_the_cost_and_not_the_threads) {
    const cia::network near =
        cia::lattice_network({90, 70}, [](double r) { return r < 2 ? 1 : 0; });
    const cia::network far = cia::lattice_network({90, 70}, falling);
    BOOST_TEST(near.plans()[0].description == "a lattice, by a stencil with 8 weights");
    BOOST_TEST(far.plans()[0].description == "a lattice, by an FFT of a kernel with 6299 weights");
    for (const cia::network& network : {near, far, cia::lattice_network({6300}, falling)})
        BOOST_TEST(ignores_threads([&] {
            return derivative(coupled(network, cia::sine_coupling()), uniform(6300, 0, 6));
        }));
}

BOOST_AUTO_TEST_CASE(the_chimera_of_kuramoto_and_battogtokh_turns_at_its_frequency) {
    constexpr std::size_t size = 2000;
    const auto system = cia::kuramoto(
        cia::lattice_network({size}, [](double r) { return std::exp(-4 * r / size); }), state(size),
        1.0, 1.457, cia::normalisation::in_strength);
    state theta = uniform(size, -3, 3);
    for (std::size_t m = 0; m < size; ++m)
        theta[m] *= std::exp(-30 * std::pow(static_cast<double>(m) / size - 0.5, 2));
    odeint::integrate_n_steps(odeint::runge_kutta4<state>(), system, theta, 0.0, 0.4, 400);
    const state before = theta;
    odeint::integrate_n_steps(odeint::runge_kutta4<state>(), system, theta, 0.0, 0.4, 400);
    BOOST_TEST(std::abs((theta[0] - before[0]) / 160 + 0.769) < 0.004);
    BOOST_TEST((theta[size / 2] - before[size / 2]) / 160 > -0.5);
}

BOOST_AUTO_TEST_CASE(bad_lattices_are_refused) {
    BOOST_TEST(throws("1, 2 or 3 axes", [] { cia::lattice_network({2, 2, 2, 2}, falling); }));
    BOOST_TEST(throws("at least one node", [] { cia::lattice_network({4, 0}, falling); }));
    BOOST_TEST(throws<std::length_error>("nodes", [] {
        cia::lattice_network({1U << 31U, 1U << 31U, 4}, falling);
    }));
    BOOST_TEST(throws("at the distance 2",
                      [] { cia::lattice_network({9}, [](double r) { return 1 / (r - 2); }); }));
}

BOOST_AUTO_TEST_SUITE_END()
