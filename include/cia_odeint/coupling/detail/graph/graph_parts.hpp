#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_PARTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_PARTS_HPP

#include <cia_odeint/coupling/detail/automatic/automatic_fit.hpp>
#include <cia_odeint/coupling/detail/automatic/released_fit.hpp>
#include <cia_odeint/coupling/detail/graph/radial_parts.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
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
        if (is_swarm && add_radial(radial, output, name))
            return;
        const std::string obstacle = settings_.is_released ? add_released_fits(root, output, name)
                                                           : add_fitted(root, radial, output, name);
        if (!obstacle.empty() && (is_swarm || !add_radial(radial, output, name))) {
            by_links_.add(root, output, name);
            if (obstacles_.find(obstacle) == std::string::npos)
                obstacles_ += (obstacles_.empty() ? "" : "; ") + obstacle;
        }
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
            by_links_.label(parts_.emplace_back(link_part<Real>(g_, by_links_.roots)),
                            "not split (" + obstacles_ + ")");
        return std::move(parts_);
    }

private:
    static constexpr std::size_t most_kernels = 16;
    static constexpr std::size_t most_fits = 8; // Bounds the time that a model takes to read.

    /// Roots that go through the network together.
    struct group {
        std::vector<expression> roots;
        std::vector<separated> splits;
        component_list outputs;
        std::vector<std::string> sums; ///< The name of each root.
        std::string names;

        void add(expression root, std::size_t output, const std::string& name) {
            roots.push_back(root);
            outputs.push_back(output);
            sums.push_back(name);
            if (names.find(name + ", ") == std::string::npos && !name.empty())
                names += name + ", ";
        }
        void label(coupling_part<Real>& part, const std::string& how) const {
            part.outputs = outputs;
            part.names = sums;
            part.method = names + how;
        }
    };

    /// Terms with one kernel.
    struct swarm : group {
        std::vector<radial_term> terms;
    };

    /// Returns what stands in the way, if anything does.
    std::string add_fitted(expression root, const radial_terms& radial, std::size_t output,
                           const std::string& name) {
        if (settings_.tolerance == 0)
            return "a tolerance of 0 forbids approximations";
        if (++tries_ > most_fits)
            return message("a model gets at most ", most_fits, " fits");
        require_reachable<Real>(settings_.tolerance);
        coupling_part<Real> part = link_part<Real>(g_, {root});
        part.blocks = tree_for(radial, part.inputs);
        const auto fit = std::make_shared<automatic_fit<Real>>(g_, root, settings_,
                                                               part.blocks || radial.axes.empty());
        if (!fit->obstacle.empty())
            return fit->obstacle;
        part.features = fit;
        part.sizes = sizes_of<Real>(g_, {root});
        part.report = fit->report();
        part.tolerance = settings_.tolerance;
        add_fit_part(std::move(part), output, name);
        return "";
    }

    /// A tree that takes over when the states of a line spread too far for a fit; or null.
    std::shared_ptr<const block_method<Real>> tree_for(const radial_terms& radial,
                                                       const input_list& inputs) {
        if (radial.terms.size() != 1 || g_.is_constant(radial.terms.begin()->first))
            return nullptr;
        const radial_term term(g_, radial, radial.terms.begin()->first,
                               radial.terms.begin()->second);
        if (!term.split)
            return nullptr;
        const coupling_part<Real> part = radial_part<Real>(g_, {term}, settings_.tolerance);
        return part.inputs == inputs ? part.blocks : nullptr;
    }

    /// The same with a part for each piece.
    std::string add_released_fits(expression root, std::size_t output, const std::string& name) {
        constexpr const char* obstacle = "it has no fit";
        expression exact = g_.constant(0);
        std::vector<coupling_part<Real>> fits;
        for (const expression piece : pieces_of(g_, root))
            if (separate(g_, piece))
                exact = g_.plus(exact, piece);
            else if (auto fit = ++tries_ <= most_fits ? released_fit<Real>(g_, piece, settings_)
                                                      : std::nullopt)
                fits.push_back(std::move(*fit));
            else
                return obstacle;
        std::optional<separated> split = separate(g_, exact);
        if (!split)
            return obstacle;
        if (!g_.is(exact, 0))
            add_exact(exact, std::move(*split), output, name);
        for (coupling_part<Real>& fit : fits)
            add_fit_part(std::move(fit), output, name);
        return "";
    }

    void add_fit_part(coupling_part<Real> fit, std::size_t output, const std::string& name) {
        fit.outputs = {output};
        fit.names = {name};
        fit.method = message(name, name.empty() ? "" : ", ", "fitted to ", settings_.tolerance,
                             ", rank ", fit.report.rank);
        parts_.push_back(std::move(fit));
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
        group& alike =
            exact_[split.degree > 1 || (split.may_cancel && !settings_.is_released) ? 1 : 0];
        alike.add(root, output, name);
        alike.splits.push_back(std::move(split));
    }

    graph& g_;
    fit_settings settings_;
    std::array<group, 2> exact_; // With pivots for the whole network, and for each set of senders.
    std::vector<swarm> swarms_;
    group by_links_;
    std::string obstacles_; // Why those are summed link by link.
    std::vector<coupling_part<Real>> parts_;
    std::size_t tries_ = 0;
};

} // namespace cia_odeint::detail

#endif
