#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_PARTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_PARTS_HPP

#include <cia_odeint/coupling/detail/graph/graph_fit.hpp>
#include <cia_odeint/coupling/detail/graph/radial_parts.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Turns expressions of a sender and a receiver into the parts of a coupling. What splits goes into
/// one part, exactly; what is smooth in few inputs is fitted; kernels of a distance are summed as a
/// swarm's are; the rest is summed link by link.
template <class Real>
class graph_parts {
public:
    graph_parts(graph& g, fit_settings settings) : g_(g), settings_(std::move(settings)) {}

    /// `name` stands for it in descriptions.
    void add(expression root, std::size_t output, const std::string& name) {
        if (std::optional<separated> split = separate(g_, root))
            return add_exact(root, std::move(*split), output, name);
        // In one dimension a fit is better, since it serves any network.
        const radial_terms radial(g_, root);
        const bool is_swarm = radial.axes.size() > 1;
        if (!(is_swarm && add_radial(radial, output, name)) && !add_fitted(root, output, name) &&
            (is_swarm || !add_radial(radial, output, name)))
            by_links_.add(root, output, name);
    }

    std::vector<coupling_part<Real>> finish() {
        for (const group& exact : exact_)
            if (!exact.roots.empty()) {
                coupling_part<Real> part = exact_part<Real>(g_, exact.roots, exact.splits);
                exact.label(part, message("split exactly, rank ", part.report.rank));
                parts_.push_back(std::move(part));
            }
        for (const swarm& one : swarms_) {
            coupling_part<Real>& part =
                parts_.emplace_back(radial_part<Real>(g_, one.terms, settings_.tolerance));
            one.label(part, one.terms[0].split
                                ? message("a kernel of the distance times rank ", part.report.rank)
                                : "a kernel with a cut-off");
        }
        if (!by_links_.roots.empty())
            by_links_.label(parts_.emplace_back(link_part<Real>(g_, by_links_.roots)), "not split");
        return std::move(parts_);
    }

private:
    static constexpr std::size_t most_pieces = 8;
    static constexpr std::size_t most_kernels = 16;
    static constexpr std::size_t most_fits = 8; // Bounds the time that a model takes to read.

    /// Roots that go through the network together.
    struct group {
        std::vector<expression> roots;
        std::vector<separated> splits;
        component_list outputs;
        std::string names;

        void add(expression root, std::size_t output, const std::string& name) {
            roots.push_back(root);
            outputs.push_back(output);
            if (names.find(name + ", ") == std::string::npos && !name.empty())
                names += name + ", ";
        }
        void label(coupling_part<Real>& part, const std::string& how) const {
            part.outputs = outputs;
            part.method = names + how;
        }
    };

    /// Terms with one kernel.
    struct swarm : group {
        std::vector<radial_term> terms;
    };

    bool add_fitted(expression root, std::size_t output, const std::string& name) {
        const separation splits(g_, root, false);
        expression exact = g_.constant(0);
        std::vector<coupling_part<Real>> fits;
        for (const expression piece : pieces_of(root, splits)) {
            if (separate(g_, piece)) {
                exact = g_.plus(exact, piece);
            } else if (auto fit = ++tries_ <= most_fits ? fit_piece(piece) : std::nullopt) {
                fits.push_back(std::move(*fit));
            } else {
                return false;
            }
        }
        std::optional<separated> split = separate(g_, exact);
        if (!split)
            return false;
        if (!g_.is(exact, 0))
            add_exact(exact, std::move(*split), output, name);
        for (coupling_part<Real>& fit : fits) {
            fit.outputs = {output};
            fit.method = message(name, name.empty() ? "" : ", ", "fitted to ", settings_.tolerance,
                                 ", rank ", fit.report.rank);
            parts_.push_back(std::move(fit));
        }
        return true;
    }

    bool add_radial(const radial_terms& radial, std::size_t output, const std::string& name) {
        if (radial.axes.empty() || settings_.tolerance == 0 || swarms_.size() >= most_kernels)
            return false;
        std::vector<radial_term> terms;
        expression plain = g_.constant(0);
        for (const auto& [kernel, h] : radial.terms)
            if (g_.is_constant(kernel))
                plain = h;
            else if (!terms.emplace_back(g_, radial, kernel, h).gains(g_))
                return false;
        std::optional<separated> split = separate(g_, plain);
        if (!split || terms.empty())
            return false;
        if (!g_.is(plain, 0))
            add_exact(plain, std::move(*split), output, name);
        for (radial_term& term : terms) {
            const auto found = std::find_if(swarms_.begin(), swarms_.end(), [&](const swarm& one) {
                return one.terms[0].goes_with(term);
            });
            swarm& alike = found != swarms_.end() ? *found : swarms_.emplace_back();
            alike.add(term.h, output, name);
            alike.terms.push_back(std::move(term));
        }
        return true;
    }

    void add_exact(expression root, separated split, std::size_t output, const std::string& name) {
        group& alike = exact_[split.degree > 1 ? 1 : 0];
        alike.add(root, output, name);
        alike.splits.push_back(std::move(split));
    }

    /// The summands of a root that does not split. A factor of one end goes into each.
    std::vector<expression> pieces_of(expression root, const separation& splits) const {
        std::vector<expression> pieces;
        std::vector<std::pair<expression, expression>> open{{g_.constant(1), root}};
        while (!open.empty()) {
            const auto [factor, e] = open.back();
            open.pop_back();
            const graph::node n = g_[e];
            const auto [a, b, unused] = n.operands;
            const bool is_open = !splits.splits(e) && pieces.size() + open.size() < most_pieces;
            if (is_open && (n.op == operation::add || n.op == operation::subtract))
                open.insert(
                    open.end(),
                    {{factor, a}, {n.op == operation::add ? factor : g_.negated(factor), b}});
            else if (is_open && n.op == operation::negate)
                open.emplace_back(g_.negated(factor), a);
            else if (is_open && n.op == operation::multiply && !(g_.is_mixed(a) && g_.is_mixed(b)))
                open.emplace_back(g_.times(factor, g_.is_mixed(a) ? b : a), g_.is_mixed(a) ? a : b);
            else if (is_open && n.op == operation::divide && !g_.is_mixed(b))
                open.emplace_back(g_.over(factor, b), a);
            else
                pieces.push_back(g_.times(factor, e));
        }
        return pieces;
    }

    std::vector<expression> factors_of(expression piece) const {
        constexpr std::size_t most_factors = 16;
        std::vector<expression> factors{piece};
        for (std::size_t i = 0; i < factors.size() && factors.size() < most_factors;) {
            const graph::node n = g_[factors[i]];
            const auto [a, b, unused] = n.operands;
            const bool is_product = n.op == operation::multiply || n.op == operation::negate ||
                                    (n.op == operation::divide && !g_.is(a, 1));
            if (!is_product || !g_.is_mixed(factors[i])) {
                ++i;
                continue;
            }
            factors[i] = a;
            factors.push_back(n.op == operation::multiply ? b
                              : n.op == operation::negate ? g_.constant(-1)
                                                          : g_.over(g_.constant(1), b));
        }
        return factors;
    }

    /// A factor that splits stays exact, unless it is of both ends and reads only what the fit
    /// does.
    std::optional<coupling_part<Real>> fit_piece(expression piece) {
        std::vector<expression> hard;
        std::vector<expression> easy;
        for (const expression factor : factors_of(piece))
            (separate(g_, factor) ? easy : hard).push_back(factor);
        const std::vector<std::size_t> fitted = input_rows(g_, hard).indices;
        expression outer = g_.constant(1);
        expression core = outer;
        for (const expression factor : easy) {
            const std::vector<std::size_t> read = input_rows(g_, {factor}).indices;
            const bool joins = g_.is_mixed(factor) && std::includes(fitted.begin(), fitted.end(),
                                                                    read.begin(), read.end());
            (joins ? core : outer) = g_.times(joins ? core : outer, factor);
        }
        for (const expression factor : hard)
            core = g_.times(core, factor);
        const std::optional<separated> split = separate(g_, outer);
        std::optional<coupling_part<Real>> part =
            split && !hard.empty() ? fitted_part<Real>(g_, core, settings_) : std::nullopt;
        if (part && g_.is_constant(outer))
            part->scale = g_[outer].value;
        else if (part)
            part = multiply(exact_part<Real>(g_, {outer}, {*split}), std::move(*part));
        return part;
    }

    graph& g_;
    fit_settings settings_;
    std::array<group, 2> exact_; // With pivots for the whole network, and for each set of senders.
    std::vector<swarm> swarms_;
    group by_links_;
    std::vector<coupling_part<Real>> parts_;
    std::size_t tries_ = 0;
};

} // namespace cia_odeint::detail

#endif
