#include "plots.hpp"

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_sim {

namespace {

std::vector<double> column_of(const std::vector<double>& flat, std::size_t width, std::size_t c) {
    std::vector<double> values(flat.size() / width);
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = flat[i * width + c];
    return values;
}

} // namespace

plots::plots(const experiment& shared, cia::html_report& page) : shared_(shared), page_(page) {
    const std::vector<cia::observable>& observables = shared.first.observables;
    for (std::size_t k = 0; k < observables.size(); ++k) {
        std::string axis = observables[k].quantity;
        std::replace(axis.begin(), axis.end(), '_', ' ');
        if (observables[k].community == cia::no_community)
            all_.push_back({observables[k].title, axis, k, 1});
        else if (all_.back().count <= page.coloured_communities().size())
            ++all_.back().count;
    }
}

void plots::draw_curves(const std::vector<double>& rows, const std::string& axis,
                        const std::string& remark, const std::vector<double>& spreads) const {
    const std::vector<cia::observable>& observables = shared_.first.observables;
    const std::size_t width = 1 + observables.size();
    for (const lines& one : all_) {
        std::vector<cia::html_report::curve> curves;
        for (std::size_t k = one.first; k < one.first + one.count; ++k)
            curves.push_back({k == one.first ? "all nodes"
                                             : "community " + shared_.loaded.community_name(
                                                                  observables[k].community),
                              column_of(rows, width, 1 + k), column_of(spreads, width, 1 + k)});
        page_.add_plot(one.title + remark, axis, one.axis, column_of(rows, width, 0), curves);
    }
}

void plots::draw_state(const state& x, const std::string& when) const {
    const std::vector<std::string>& names = shared_.first.components;
    const std::size_t width = names.size();
    const std::vector<double> flat = x.to_vector();
    const auto values = [&](std::size_t c) { return column_of(flat, width, c); };
    if (shared_.model.states()[0].is_phase) {
        page_.add_phases("Phases " + when, values(0));
    } else if (width > 2 && names[0] == "s1" && names[width / 2] == "v1") {
        page_.add_arrows("The flock " + when, names[0], names[1], values(0), values(1),
                         values(width / 2), values(width / 2 + 1));
    } else if (width >= 2) {
        page_.add_points("States " + when, names[0], names[1], values(0), values(1));
    } else {
        const std::vector<std::size_t> order = shared_.loaded.network.permutation();
        std::vector<double> place(order.size());
        for (std::size_t i = 0; i < order.size(); ++i)
            place[order[i]] = static_cast<double>(i);
        page_.add_points("States " + when, "node, by community", names[0], place, values(0));
    }
}

} // namespace cia_sim
