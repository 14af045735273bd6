#include "../support/truth.hpp"

#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/system/detail/summand.hpp>

namespace {

class mirror_form;

/// Each node hears the one opposite in the list, with a weight of its own.
template <class Real>
class mirror_product final : public cia::detail::form_product<Real> {
public:
    explicit mirror_product(const mirror_form& /*matrix*/) {}

    static double weight(std::size_t row) { return static_cast<double>(row % 5) - 2; }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        const auto& table = this->table;
        for (std::size_t row = first; row < last; ++row)
            for (std::size_t lane = 0; lane < table.lanes; ++lane)
                *sums++ += static_cast<Real>(weight(row)) *
                           table.rows[(table.size - 1 - row) * table.lanes + lane];
    }
};

/// A form that the library does not know, with nothing but what each must have.
class mirror_form final : public cia::detail::basic_form<mirror_form, mirror_product> {
public:
    static constexpr std::string_view name = "a mirror";
    using basic_form::basic_form;

    cia::detail::row_lister rows(cia::detail::row_filter /*wanted*/) const override {
        return [this](std::size_t row, cia::detail::row_sink sink) {
            sink(size - 1 - row, mirror_product<double>::weight(row));
        };
    }
    double cost(std::size_t features) const override {
        return static_cast<double>(size * features);
    }
    std::size_t terms() const override { return size; }
    std::size_t bytes() const override { return 0; }
};

const cia::detail::plan& plan_of(const cia::network& network) {
    return *cia::detail::access::data(network)->description;
}

/// The mirror, in the order of a network, before that network's own forms.
std::pair<cia::network, matrix> mirrored(const cia::network& base) {
    const cia::detail::plan& given = plan_of(base);
    cia::detail::plan forms(given.size, given.order);
    forms.add<mirror_form>(given.size);
    for (const auto& form : given.forms())
        forms.add(form);
    matrix a = dense_of(base);
    for (std::size_t row = 0; row < given.size; ++row)
        entry(a, given.order->node_at(row), given.order->node_at(given.size - 1 - row)) +=
            mirror_product<double>::weight(row);
    return {cia::detail::given_network(base.communities(), forms, "with a mirror"), a};
}

void check_sums(const cia::network& network, const matrix& a) {
    const state x = uniform(network.size(), -1, 1);
    const auto strength = cia::normalisation::in_strength;
    const auto check = [&](const char* name, const cia::coupling<>& g,
                           const std::function<double(double)>& h) {
        const state expected = scalar_sum(
            a, x, [&](double l, double m) { return h(l - m); }, strength);
        const auto system = coupled(network, g, strength);
        BOOST_TEST_CONTEXT(name) {
            BOOST_TEST(distance(derivative(system, x), expected) < 1e-13);
            BOOST_TEST(distance(derivative(cia::direct_sum(system), x), expected) < 1e-13);
        }
    };
    BOOST_TEST((dense_of(network) == a));
    check("a sine", cia::sine_coupling(), [](double d) { return std::sin(d); });
    check("a cube", cia::polynomial_difference_coupling({0, 0, 0, 1}),
          [](double d) { return d * d * d; });
    check("bounded confidence", cia::bounded_confidence_coupling(0.3),
          [](double d) { return std::abs(d) <= 0.3 ? d : 0; });
    BOOST_TEST(jacobian_error(coupled(network, cia::sine_coupling()), x) < 1e-8);
    const std::vector<float> single(x.begin(), x.end());
    BOOST_TEST(distance(derivative(coupled(network, cia::sine_coupling<float>()), single),
                        derivative(coupled(network, cia::sine_coupling()), x)) < 1e-5);

    const cia::detail::node_order given;
    cia::detail::adjacency_image image(network.size(), network.size(), given);
    plan_of(network).draw(image);
    BOOST_TEST((Eigen::Map<const matrix>(image.sums.data(), a.rows(), a.rows()).transpose() == a));
}

} // namespace

BOOST_AUTO_TEST_SUITE(forms)

BOOST_AUTO_TEST_CASE(a_form_from_outside_works_everywhere) {
    constexpr std::size_t size = 601;
    std::vector<std::size_t> labels(size);
    for (std::size_t node = 0; node < size; ++node)
        labels[node] = node % 7 % 3;
    const cia::network blocks = cia::block_network(labels, {{0, 600, 1}, {0, 3, -1}});
    for (const cia::network& base :
         {cia::block_network(cia::node_partition::from_sizes({}, size)), blocks}) {
        const auto [network, a] = mirrored(base);
        check_sums(network, a);
        BOOST_TEST(network.summary().terms == base.summary().terms + size);
        const cia::network ring = cia::ring_network(size, 20);
        check_sums(ring + network, dense_of(ring) + a);
        BOOST_TEST(
            throws("blocks and corrections", [&, &grown = network] { cia::blow_up(grown, 700); }));
    }
}

BOOST_AUTO_TEST_CASE(every_plan_lists_the_rows_that_it_multiplies) {
    matrix a = random_matrix(150, 4, true, weights::few, true);
    a.topRows(70) = dense_of(cia::ring_network(150, 9)).topRows(70);
    for (const auto kind :
         {cia::plan_kind::plain, cia::plan_kind::communities, cia::plan_kind::blocks,
          cia::plan_kind::shared_sums, cia::plan_kind::ring, cia::plan_kind::dense})
        BOOST_TEST_CONTEXT(to_string(kind)) {
            const cia::network planned = cia::make_network(a, cia::network_options{{}, kind});
            const auto& best = cia::detail::access::data(planned)->plans.best(2);
            check_sums(cia::detail::given_network(planned.communities(), *best, "as planned"), a);
        }
}

BOOST_AUTO_TEST_CASE(the_last_stage_is_handed_each_finished_sum_once) {
    const matrix a = random_matrix(700, 3);
    const state x = uniform(700, -1, 1);
    const cia::network network = cia::make_network(a);
    for (const auto& g : {cia::diffusive_coupling(), cia::bounded_confidence_coupling(9)}) {
        const auto term = cia::couple(network, g);
        const auto& sum = *cia::detail::access::data(term).at(0)->fast.at(0);
        const cia::detail::node_order users;
        for (const cia::detail::node_order* order : {&users, sum.order().get()}) {
            state slots(700);
            for (std::size_t slot = 0; slot < 700; ++slot)
                slots[slot] = x[order->node_at(slot)];
            state out(1400, NAN); // Two for each node, of which the sum is the first.
            state handed(700);
            const auto clear = [&](std::size_t first, std::size_t last) {
                std::fill(&out[2 * first], out.data() + 2 * last, 0.0);
            };
            const auto take = [&](std::size_t first, std::size_t last) {
                for (; first < last; ++first)
                    handed[order->node_at(first)] += out[2 * first];
            };
            const cia::detail::slot_work before = clear;
            const cia::detail::slot_work after = take;
            sum.add_between({slots.data(), nullptr, out.data(), 700, 1, 2, order,
                             cia::detail::undistributed().get()},
                            {&before, &after});
            BOOST_TEST(distance(handed, scalar_sum(a, x, std::minus<>())) < 1e-14);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
