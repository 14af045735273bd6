// A program that uses the whole public interface of release 1.0, and that builds against it.
// It keeps the promise that such programs go on working: add to it, and change nothing.
#include "expect.hpp"

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/io.hpp>

#include <random>
#include <sstream>

namespace released {

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;
namespace fs = std::filesystem;
using state = std::vector<double>;
using own_state = cia::network_state<>;
using indices = std::vector<std::size_t>;
using point = std::array<double, 2>;

double total_weight(const cia::network& network) {
    double total = 0;
    network.for_each_link([&](std::size_t, std::size_t, double weight) { total += weight; });
    return total;
}

state derivative(const cia::network_system<>& system, const state& x) {
    state dxdt(system.size());
    system(x, dxdt, 0.0);
    return dxdt;
}

void partitions() {
    const cia::node_partition labelled(std::vector<int>{1, 0, 1, -1});
    EXPECT(labelled.node_count() == 4 && labelled.community_count() == 2);
    EXPECT(labelled.size_of(1) == 2 && labelled.members(1) == indices{0, 2});
    EXPECT(labelled.labels()[3] == cia::no_community);
    EXPECT(labelled.permutation() == indices{1, 0, 2, 3});
    EXPECT(cia::node_partition::from_members(4, {{1}, {0, 2}}).labels() == labelled.labels());
    EXPECT(cia::node_partition::from_sizes({2, 1}, 3).node_count() == 6);

    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(6);
    for (std::size_t m = 0; m < 6; ++m)
        add_edge(m, m / 3 * 3 + (m + 1) % 3, graph);
    for (const auto objective :
         {cia::partition_objective::corrections, cia::partition_objective::modularity,
          cia::partition_objective::rber_potts}) {
        cia::partition_options options;
        options.objective = objective;
        options.resolution = options.effort = 1;
        options.community_price = options.member_price = 0;
        options.seed = 2;
        indices labels(6);
        EXPECT(cia::find_communities(graph, labels.data(), options) == 2);
    }

    for (const auto kind :
         {cia::plan_kind::automatic, cia::plan_kind::given, cia::plan_kind::plain,
          cia::plan_kind::communities, cia::plan_kind::blocks, cia::plan_kind::shared_sums,
          cia::plan_kind::ring, cia::plan_kind::dense}) {
        const cia::network_options options{cia::partition_options(), kind, 1,
                                           cia::repeated_links::once};
        const cia::network network = cia::make_network(graph, options);
        const cia::plan_report report = network.plans(2).front();
        EXPECT(!report.description.empty() && report.terms > 0 && report.cost > 0);
        EXPECT(kind == cia::plan_kind::automatic || (report.chosen && report.kind == kind));
        EXPECT(*cia::to_string(kind) != 0 && total_weight(network) == 12);
    }
    const auto weighted = cia::with_weights(graph, boost::static_property_map<double>(2.0));
    EXPECT(total_weight(cia::make_network(weighted, cia::node_partition::from_sizes({3, 3}))) ==
           24);
}

void networks() {
    const auto groups = cia::node_partition::from_sizes({2, 3});
    const cia::network blocks =
        cia::block_network(groups, {cia::correction{0, 4, 1}},
                           cia::block_options{cia::self_loops::no, cia::directedness::undirected});
    const cia::network_summary summary = blocks.summary();
    EXPECT(summary.nodes == 5 && summary.entries == 10 && summary.communities == 2);
    EXPECT(summary.corrections == 2 && summary.terms > 0 && summary.bytes > 0);
    EXPECT(blocks.communities().community_count() == 2 &&
           blocks.permutation().size() == blocks.size());
    blocks.for_each_correction([](std::size_t source, std::size_t target, double weight) {
        EXPECT(source + target == 4 && weight == 1);
    });

    Eigen::MatrixXd a(2, 2);
    a << 1, 2, 3, 4;
    EXPECT(total_weight(cia::population_network(
               groups, a, {}, {cia::self_loops::yes, cia::directedness::directed})) == 70);
    EXPECT(total_weight(cia::make_network(a)) == 10);
    EXPECT(total_weight(cia::make_network(Eigen::SparseMatrix<double>(a.sparseView()))) == 10);
    EXPECT(near(Eigen::Matrix2d(a).inverse()(0, 0), -2));
    EXPECT(total_weight(cia::low_rank_network(a, a)) == 52);
    EXPECT(total_weight(cia::rank_one_network({1, 2}, {3, 4})) == 21);
    EXPECT(total_weight(cia::annealed_network({1, 3})) == 4);
    EXPECT(total_weight(cia::complete_network(5) + cia::ring_network(5, 1, cia::self_loops::yes)) ==
           35);
    EXPECT(cia::planted_network({10, 20}, 2, 7).summary().corrections == 60);
    const cia::compressed_network compressed = cia::compress_network(a, 0.1);
    EXPECT(compressed.rank == 1 && compressed.error < 0.1 && compressed.network.size() == 2);
    const cia::blown_up_network grown = cia::blow_up(blocks, 20, 1);
    EXPECT(grown.network.size() == 20 && grown.originals[3] == 3);

    const cia::hypergraph edges(groups, {cia::hyperedge{0, 1, 2}}, {{2, 3, 4}});
    EXPECT(edges.size() == 5 && edges.blocks().community_count() == 2);
    EXPECT(edges.added().size() == 1 && edges.removed().size() == 1);
    const cia::hypergraph one(3, {{0, 1, 2}});
    const auto system = cia::kuramoto_higher_order(one, state(3), 9, {1, 1, -2}) +
                        cia::couple(one, {1, 1, -2}, 1, cia::normalisation::none, 0);
    EXPECT(near(derivative(system, {0, 1, 0})[0], 4 * std::sin(1)));
}

/// g(0.3, 0.1), as the second of two nodes gets it.
double value_of(const cia::coupling<>& g) {
    const auto still = cia::make_dynamics([](double) { return 0.0; });
    const auto term = cia::couple(cia::complete_network(2), g, 1, cia::normalisation::in_strength,
                                  cia::summation::expansion);
    return derivative(cia::make_system(still, term), {0.3, 0.1})[1];
}

void couplings() {
    const double sine = std::sin(0.2);
    const auto h = [](double d) { return std::sin(d); };
    const auto g = [](double l, double m) { return std::sin(l - m); };
    const cia::fourier_series series{{1}, {0}, 0, 2 * std::acos(-1)};
    EXPECT(series.order() == 1 && near(series(0.2), sine));
    const cia::accuracy goal = 1e-13;
    EXPECT(goal.tolerance() == 1e-13 && cia::fixed_order(3).order() == 3U);
    const cia::axis box = cia::axis::interval(-1, 1);
    EXPECT(!box.is_periodic() && box.high() - box.low() == box.width());
    EXPECT(cia::axis::periodic(2) == cia::axis::periodic(2));
    Eigen::MatrixXd c = Eigen::MatrixXd::Zero(3, 3);
    c(2, 1) = 1;
    c(1, 2) = -1;
    Eigen::MatrixXcd z = Eigen::MatrixXcd::Zero(3, 3);
    z(2, 0) = {0, -1};
    for (const auto& same :
         {cia::sine_coupling(0), cia::fourier_difference_coupling(series),
          cia::complex_fourier_difference_coupling({0, 0, {0, -1}}), cia::fourier_coupling(c),
          cia::complex_fourier_coupling(z), cia::direct_coupling(g),
          cia::higher_order_coupling({1, -1}), cia::fit_fourier_difference(h, goal),
          cia::fit_fourier(g, cia::fixed_order(1)),
          cia::fit_polynomial(g, -1, 1, goal, cia::outside::fail),
          cia::fit_polynomial_difference(h, 1, goal, cia::outside::follow),
          cia::fit_coupling(g, std::array{box}, goal),
          cia::separable_coupling(
              [](double l) {
                  return point{std::sin(l), std::cos(l)};
              },
              [](double m) {
                  return point{std::cos(m), -std::sin(m)};
              })})
        EXPECT(near(value_of(same), sine));
    EXPECT(near(value_of(cia::polynomial_coupling(c, 0)), 0.006));
    EXPECT(near(value_of(cia::polynomial_difference_coupling({1, 0, 1}, 1)), 1.04));
    EXPECT(near(value_of(cia::bounded_confidence_coupling(0.5)), 0.2));
    const auto both = cia::diffusive_coupling(1) * cia::sine_coupling() + cia::sine_coupling();
    EXPECT(near(value_of(both.reading({0}).acting_on({0}).on(0)), 1.2 * sine));
    const cia::fit_report report = both.report();
    EXPECT(report.order == 1 && report.rank == 6 && report.error == 0);
    EXPECT(raises<cia::fit_error>(
        [] { cia::fit_polynomial([](double l, double) { return 1 / l; }, 0, 1, 1e-6); }));
    EXPECT(raises<cia::domain_error>(
        [&] { value_of(cia::fit_polynomial(g, 1, 2, cia::fixed_order(3))); }));
}

void models() {
    const cia::network pair = cia::complete_network(2);
    const auto none = cia::normalisation::none;
    const state omega{1, 2};
    const state x{0, 0.1};
    const state xy{0, 0, 1, 1};
    const double pulled = 1 + std::sin(0.1);
    EXPECT(near(derivative(cia::kuramoto(pair, omega, 2, 0, cia::normalisation::node_count), x)[0],
                pulled));
    EXPECT(near(derivative(cia::kuramoto_harmonics(pair, omega, {{1}}, 1, none), x)[0], pulled));
    EXPECT(
        near(derivative(cia::kuramoto_higher_order(pair, omega, 1, {1, -1}, none), x)[0], pulled));
    EXPECT(near(derivative(cia::kuramoto_inertia(pair, omega, 1, 0.5, none), {0, 0, 0.1, 0})[1],
                pulled));
    EXPECT(near(derivative(cia::desai_zwanzig(pair, 1, none), x)[0], 0.1));
    EXPECT(near(derivative(cia::desai_zwanzig(
                               pair, [](double) { return 1.0; }, 1, none),
                           x)[0],
                -0.9));
    EXPECT(near(derivative(cia::hopfield(pair, 1, 2, none), x)[0], 2 + std::tanh(0.1)));
    EXPECT(near(derivative(cia::hegselmann_krause(pair, 1, 0.2, none), x)[0], 0.1));
    const cia::fitzhugh_nagumo_parameters p{0.08, 0.7, 0.8, 1, cia::coupled_components::x};
    EXPECT(near(derivative(cia::fitzhugh_nagumo(pair, 1, p, none), xy)[0], 2));
    for (const auto coupled : {cia::coupled_components::y, cia::coupled_components::both})
        EXPECT(near(derivative(cia::van_der_pol(pair, 1, 0.08, coupled, none), xy)[1], 1));

    const cia::kernel_expansion fine = 1e-9;
    EXPECT(fine.tolerance == 1e-9 && !fine.fourier);
    EXPECT(near(derivative(cia::cucker_smale(pair, 1, 1, cia::power_law{1, 1}, fine, none), xy)[1],
                0.5));
    const auto flight = cia::make_dynamics<2>([](const point& u) { return point{u[1], 0}; });
    const auto flat = cia::alignment_coupling(
        1, [](double) { return 3.0; }, cia::fourier_box{10, 5});
    EXPECT(near(derivative(cia::make_system(pair, flight, flat, 1, none), xy)[1], 3));

    const cia::bornholdt_rohlf<> spins(pair, 0.5, 0, 1);
    state v{1, -1};
    cia::iterate(
        direct_sum(spins), v, 1, [](const state&, double step) { EXPECT(step >= 4); }, 4);
    EXPECT(v == state{-1, 1} && spins.field().size() == 2);

    std::vector<float> single(2);
    cia::kuramoto<float>(pair, {1, 2})(std::vector<float>{0, 0}, single, 0.0);
    EXPECT(single[1] == 2);
}

void systems() {
    const cia::network ring = cia::ring_network(4, 1);
    const auto pull = cia::couple(ring, cia::diffusive_coupling(), 1, cia::normalisation::none,
                                  cia::summation::automatic);
    const cia::dynamics<> own =
        cia::make_dynamics([](double x, double t, std::size_t) { return t - x; });
    const cia::term<> twice = pull + cia::couple(ring, cia::diffusive_coupling(), 1,
                                                 cia::normalisation::none, cia::summation::direct);
    const cia::network_system<> system = cia::make_system(own.with_phases({}), twice);
    EXPECT(system.node_count() == 4 && system.dimension() == 1 && !system.describe().empty());
    const state x{1, 0, 0, 0};
    EXPECT(derivative(cia::direct_sum(system), x) == state{-5, 2, 0, 2});
    EXPECT(derivative(cia::direct_sum(system, {1}), x) == state{-1, 2, 0, 0});
    state product(4);
    system.jacobian_times(x, x, product, 0.0);
    EXPECT(near(product[0], -5, 1e-6));
    Eigen::MatrixXd jacobian(4, 4);
    const cia::dense_jacobian<> columns(system);
    columns(x, jacobian, 0.0);
    EXPECT(near(jacobian(1, 0), 2, 1e-6));

    own_state kept = cia::make_state(system);
    kept.assign(x);
    kept(1) = kept[2] = 3;
    EXPECT(kept.to_vector() == state{1, 3, 3, 0} && kept(1, 0) == 3);
    EXPECT(kept.size() == 4 && kept.node_count() == 4 && kept.dimension() == 1);
    EXPECT(cia::parallel_algebra::norm_inf(kept) == 3);
    try {
        cia::guarded_system<cia::network_system<>> checked = cia::guarded(system);
        checked(state(4, NAN), product, 2.0);
        EXPECT(false);
    } catch (const cia::non_finite_error& error) {
        EXPECT(error.time() == 2);
    }

    const state turned(4, 1.0);
    EXPECT(near(std::arg(cia::order_parameter(turned)), 1));
    EXPECT(near(std::arg(cia::order_parameter(ring, turned, cia::phase_selection{0, 2})), 2));
    const cia::network whole = cia::complete_network(4);
    EXPECT(near(std::abs(cia::community_order_parameters(whole, turned)[0]), 1));
    const cia::order_recorder recorder(whole);
    recorder(turned, 5.0);
    const cia::order_record& record = recorder.records().at(0);
    EXPECT(record.time == 5 && record.global == record.communities.at(0));
}

void steppers() {
    const cia::network single = cia::complete_network(1);
    const auto decay = cia::hopfield(single);
    const auto decays = [&](auto stepper, auto system, auto x, double tolerance) {
        x[0] = 1;
        odeint::integrate_n_steps(stepper, system, x, 0.0, 0.01, 100);
        return near(x[0], std::exp(-1), tolerance);
    };
    EXPECT(decays(cia::extrapolation_stepper<4, state>(), decay, state(1), 1e-9));
    EXPECT(decays(cia::adams_bashforth<2, state>(), decay, state(1), 1e-4));
    EXPECT(decays(cia::rosenbrock4<>(), cia::with_jacobian(decay),
                  boost::numeric::ublas::vector<double>(1), 1e-8));
    EXPECT(decays(
        odeint::euler<Eigen::VectorXd, double, Eigen::VectorXd, double, cia::parallel_algebra>(),
        decay, Eigen::VectorXd(1), 1e-2));
    EXPECT(decays(cia::euler_maruyama<state>(1e-6, 1), decay, state(1), 1e-2));
    const cia::stochastic_heun<own_state> heun(state{1e-6}, 1, 5);
    EXPECT(decays(heun, decay, cia::make_state(decay), 1e-4));
    EXPECT(heun.steps_taken() == 105 && heun.order() == 2);

    own_state x = cia::make_state(decay, {1});
    const cia::stop_report stop = cia::integrate_until(
        odeint::make_dense_output(1e-9, 1e-9, odeint::runge_kutta_dopri5<own_state>()), decay, x, 0,
        9, 0.1, [](const own_state& now, double) { return now[0] < 0.5; });
    EXPECT(stop.met && stop.steps > 0 && near(stop.time, std::log(2), 1e-7));

    const cia::second_order_system<> spring = cia::make_second_order_system(
        [](double q) { return -q; }, cia::couple(single, cia::sine_coupling()), {});
    std::pair<state, state> qp{{1}, {0}};
    odeint::integrate_n_steps(odeint::symplectic_rkn_sb3a_m4_mclachlan<state>(), spring.as_pair(),
                              qp, 0.0, 0.01, 100);
    EXPECT(near(qp.first[0], std::cos(1), 1e-9) && spring.force().size() == 1);
    const cia::hamiltonian_mean_field<> rotors(cia::complete_network(2), {0, 0}, 1,
                                               cia::normalisation::none);
    EXPECT(near(rotors.energy(state{0, 0}, state{2, 0}), 1));
}

void reading(const fs::path& folder) {
    cia::read_options options;
    options.format = cia::file_format::edges;
    options.directed = true;
    options.header = options.unweighted = false;
    options.transpose = options.drop_self_loops = true;
    options.weight_column = 1;
    options.columns = {2, 3};
    options.limits = cia::read_limits{1000, 500, 100, 10, 10, 10};
    for (const auto& [rule, weight] : {std::pair(cia::repeated_links::sum, 7),
                                       {cia::repeated_links::max, 5},
                                       {cia::repeated_links::last, 2}}) {
        options.repeated = rule;
        std::istringstream text("5 a b\n2 a b\n1 a a\n");
        const cia::network_file file = cia::read_network(text, "text", options);
        EXPECT(file.directed && file.weighted && file.pairs == 1 && file.self_loops == 0);
        EXPECT(file.labels.size() == 2 && file.hyperedges.empty() && !file.description.empty() &&
               file.notes.size() < 9);
        file.for_each_link([](std::size_t source, std::size_t, double) { EXPECT(source == 1); });
        EXPECT(total_weight(cia::make_network(file)) == weight);
        EXPECT(cia::make_network(file, cia::node_partition::from_sizes({2})).size() == 2);
    }
    for (const auto format :
         {cia::file_format::automatic, cia::file_format::matrix, cia::file_format::bipartite,
          cia::file_format::matrix_market, cia::file_format::graphml, cia::file_format::gml,
          cia::file_format::pajek, cia::file_format::hyperedges}) {
        options.format = format;
        EXPECT(raises<cia::read_error>([&] { cia::read_network(folder / "missing", options); }));
    }
    EXPECT(cia::read_error("file", 3, "cause").line() == 3);

    const std::vector<std::string> labels{"a", "b"};
    std::istringstream rows("node,x\nb,2\na,1\n");
    const cia::node_table table = cia::read_node_table(rows, "rows", labels, {"x"});
    EXPECT(table.columns.at("x") == state{1, 2} && table.notes.empty());
    EXPECT(raises<cia::read_error>([&] { cia::read_node_table(folder / "missing", labels, {}); }));
    cia::write_partition(folder / "partition", cia::node_partition::from_sizes({2}), labels);
    const cia::partition_file stored = cia::read_partition(folder / "partition", labels);
    std::ifstream stream(folder / "partition");
    EXPECT(cia::read_partition(stream, "stream", labels).communities.labels() ==
           stored.communities.labels());
    EXPECT(stored.communities.size_of(0) == 2 && !stored.description.empty());
}

void writing(const fs::path& folder) {
    cia::write_checkpoint(folder / "checkpoint", cia::checkpoint{{{"a", "b"}}, {{"x", {1, 2}}}});
    const cia::checkpoint stored = cia::read_checkpoint(folder / "checkpoint");
    EXPECT(stored.texts.at("a") == "b" && stored.arrays.at("x") == state{1, 2});
    EXPECT(cia::csv_number(0.1) == "0.1" && cia::csv_text("a,b") == "\"a,b\"");

    cia::output_file first(folder / "first");
    first.write(cia::npy_header({0}));
    first.write(cia::npy_bytes({1, 2}));
    first.rewrite_start(cia::npy_header({2}));
    first.keep();
    cia::output_file second(folder / "second", folder / "first", first.size());
    second.commit();
    EXPECT(fs::file_size(folder / "second") == 144);
    EXPECT(raises<cia::write_error>([&] { return cia::output_file(folder / "no" / "file"); }));

    cia::html_report report("title", cia::complete_network(2), {"a", "b"});
    const state x{0, 1};
    report.add_note("a note");
    report.add_plot("plot", "x", "y", x, {cia::html_report::curve{"curve", x}});
    report.add_phases("phases", x);
    report.add_points("points", "x", "y", x, x);
    report.add_arrows("arrows", "x", "y", x, x, x, x);
    report.write(folder / "report.html");
    EXPECT(fs::file_size(folder / "report.html") == report.html().size());
    EXPECT(report.coloured_communities() == indices{0});
}

} // namespace released

int main() {
    using namespace released;
    const fs::path folder =
        fs::temp_directory_path() / ("cia_odeint_" + std::to_string(std::random_device()()));
    fs::create_directory(folder);
    partitions();
    networks();
    couplings();
    models();
    systems();
    steppers();
    reading(folder);
    writing(folder);
    fs::remove_all(folder);
    return failures() == 0 ? 0 : 1;
}
