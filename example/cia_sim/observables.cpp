#include "observables.hpp"

#include <cia_odeint/observe/order_parameter.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cia_sim {
namespace {

std::vector<double> component(const std::vector<double>& flat, std::size_t width, std::size_t c) {
    std::vector<double> values(flat.size() / width);
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = flat[i * width + c];
    return values;
}

/// The mean of `f` over one component.
template <class F>
double mean_of(const std::vector<double>& flat, std::size_t width, std::size_t c, F f) {
    double sum = 0;
    for (std::size_t i = c; i < flat.size(); i += width)
        sum += f(flat[i]);
    return flat.empty() ? 0 : sum / (static_cast<double>(flat.size()) / static_cast<double>(width));
}

double mean_of(const std::vector<double>& flat, std::size_t width, std::size_t c) {
    return mean_of(flat, width, c, [](double value) { return value; });
}

/// The root of the mean squared distance from the mean, over some components.
double spread_of(const std::vector<double>& flat, std::size_t width, std::size_t first,
                 std::size_t count) {
    double variance = 0;
    for (std::size_t c = first; c < first + count; ++c)
        variance += mean_of(flat, width, c, [mean = mean_of(flat, width, c)](double value) {
            return (value - mean) * (value - mean);
        });
    return std::sqrt(variance);
}

} // namespace

observables::observables(const model& chosen, const input& loaded, std::vector<column> columns,
                         bool has_energy)
    : kind_(chosen.kind), links_(loaded.network), columns_(std::move(columns)),
      has_energy_(has_energy) {
    const cia::html_report page("", links_);
    communities_ = page.largest_communities();
    plotted_ = page.coloured_communities().size();
    for (const std::size_t community : communities_)
        community_names_.push_back(loaded.community_name(community));
    for (const std::string& name :
         chosen.text ? chosen.text->observables() : std::vector<std::string>())
        add_plot(name, name, false);
    const std::string& first = columns_[0].name;
    if (kind_ == state_kind::phases) {
        add_plot("Order parameter", "r", true);
    } else if (kind_ == state_kind::flock) {
        add_plot("Spread of the velocities", "velocity_spread", false);
        add_plot("Spread of the positions", "position_spread", false);
    } else {
        add_plot("Mean of " + first, "mean_" + first, true);
        add_plot("Standard deviation of " + first, "spread_" + first, false);
        for (const std::size_t community : communities_)
            members_.push_back(links_.communities().members(community));
    }
    if (has_energy)
        add_plot("Energy", "energy", false);
}

void observables::add_plot(const std::string& title, const std::string& name, bool by_community) {
    const auto add_to = [](std::vector<std::string>& list,
                           std::string wanted) { // A model file's own names come first.
        while (std::count(list.begin(), list.end(), wanted) > 0)
            wanted += "_";
        list.push_back(wanted);
    };
    const std::size_t first = names_.size();
    add_to(names_, name);
    add_to(keys_, name);
    for (std::size_t c = 0; by_community && c < communities_.size(); ++c) {
        add_to(names_, name + "_community_" + community_names_[c]);
        add_to(keys_, text(name, "_community_", communities_[c]));
    }
    std::string axis = name;
    std::replace(axis.begin(), axis.end(), '_', ' ');
    plots_.push_back({title, axis, first, 1 + (by_community ? plotted_ : 0)});
}

void observables::measure(const state& x, double t, const equations& system,
                          std::vector<double>& into) const {
    const std::size_t width = columns_.size();
    if (system.instance)
        for (const double value : system.instance->observe(x, t))
            into.push_back(value);
    const bool needs_values = kind_ != state_kind::phases || has_energy_;
    const std::vector<double> flat = needs_values ? x.to_vector() : std::vector<double>();
    if (kind_ == state_kind::phases) {
        into.push_back(std::abs(cia::order_parameter(x)));
        const auto local = cia::community_order_parameters(links_, x);
        for (const std::size_t community : communities_)
            into.push_back(std::abs(local[community]));
    } else if (kind_ == state_kind::flock) {
        into.push_back(spread_of(flat, width, width / 2, width / 2));
        into.push_back(spread_of(flat, width, 0, width / 2));
    } else {
        into.push_back(mean_of(flat, width, 0));
        for (const std::vector<std::size_t>& nodes : members_) {
            double sum = 0;
            for (const std::size_t node : nodes)
                sum += flat[node * width];
            into.push_back(sum / std::max(1.0, static_cast<double>(nodes.size())));
        }
        into.push_back(spread_of(flat, width, 0, 1));
    }
    if (has_energy_)
        into.push_back(
            system.hamiltonian.value().energy(component(flat, 2, 0), component(flat, 2, 1)));
}

void observables::plot(const std::vector<double>& history, const std::string& axis,
                       const std::string& remark, cia::html_report& page,
                       const std::vector<double>& spreads) const {
    const std::size_t width = 1 + names_.size();

    for (const plot_lines& lines : plots_) {
        std::vector<cia::html_report::curve> curves;
        for (std::size_t c = 0; c < lines.count; ++c)
            curves.push_back({c == 0 ? "all nodes" : "community " + community_names_[c - 1],
                              component(history, width, 1 + lines.first + c),
                              component(spreads, width, 1 + lines.first + c)});
        page.add_plot(lines.title + remark, axis, lines.axis, component(history, width, 0), curves);
    }
}

void observables::draw(const state& x, const std::string& when, cia::html_report& page) const {
    const std::size_t width = columns_.size();
    const std::vector<double> flat = x.to_vector();
    const auto values = [&](std::size_t c) { return component(flat, width, c); };
    if (kind_ == state_kind::phases) {
        page.add_phases("Phases " + when, values(0));
    } else if (kind_ == state_kind::flock && width > 2) {
        page.add_arrows("The flock " + when, "s1", "s2", values(0), values(1), values(width / 2),
                        values(width / 2 + 1));
    } else if (width >= 2) {
        page.add_points("States " + when, columns_[0].name, columns_[1].name, values(0), values(1));
    } else {
        const std::vector<std::size_t> order = links_.permutation();
        std::vector<double> place(order.size());
        for (std::size_t i = 0; i < order.size(); ++i)
            place[order[i]] = static_cast<double>(i);
        page.add_points("States " + when, "node, by community", columns_[0].name, place, values(0));
    }
}

} // namespace cia_sim
