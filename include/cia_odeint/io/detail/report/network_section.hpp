#ifndef CIA_ODEINT_IO_DETAIL_REPORT_NETWORK_SECTION_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_NETWORK_SECTION_HPP

#include <cia_odeint/io/detail/report/markup.hpp>
#include <cia_odeint/io/detail/report/png.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/network/network.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline std::string shaded_pixel(bool is_negative, double shade) {
    std::string pixel;
    for (const double ink :
         is_negative ? std::array{213.0, 94.0, 0.0} : std::array{0.0, 84.0, 147.0})
        pixel += static_cast<char>(std::lround(255 + shade * (ink - 255)));
    return pixel;
}

/// Blue for a positive mean and orange for a negative one. The shade is a root of the mean, over
/// that of the fullest cells, so that sparse regions show.
inline std::string matrix_figure(const adjacency_image& image, const char* title,
                                 const std::string& caption, const std::string& overlay = "") {
    std::vector<double> means(image.sums.size());
    std::vector<double> sizes;
    for (std::size_t i = 0; i < means.size(); ++i) {
        means[i] =
            image.sums[i] / (image.nodes_in(i / image.side) * image.nodes_in(i % image.side));
        if (means[i] != 0)
            sizes.push_back(std::abs(means[i]));
    }
    const auto full = sizes.begin() + to_signed(sizes.size() * 97 / 100);
    std::nth_element(sizes.begin(), full, sizes.end());
    std::string pixels;
    for (const double mean : means) {
        const double shade = mean == 0 ? 0 : std::sqrt(std::min(1.0, std::abs(mean) / *full));
        pixels += shaded_pixel(mean < 0, shade);
    }
    const bool has_scale = !sizes.empty() && rounded(*full, 2) != "1";
    return figure(
        title,
        message("<div class='over'><img alt='", title, "' src='", png_url(pixels, image.side), "'>",
                overlay, "</div>"),
        caption + (has_scale ? "<br>The full shade is a mean of " + rounded(*full, 2) + "." : ""));
}

/// One of the communities that have colours.
struct community_mark {
    std::size_t community;
    std::string name;
};

/// Frames round their blocks, and a legend with their sizes.
inline std::pair<std::string, std::string>
community_frames(const network& links, const std::vector<community_mark>& marks) {
    const auto& offsets = access::offsets(links.communities());
    std::string frames = message("<svg viewBox='0 0 ", links.size(), " ", links.size(), "'>");
    std::string legend;
    for (std::size_t ink = 0; ink < marks.size(); ++ink) {
        const std::size_t first = offsets[marks[ink].community];
        const std::size_t size = links.communities().size_of(marks[ink].community);
        frames += message("<rect x='", first, "' y='", first, "' width='", size, "' height='", size,
                          "' fill='none' stroke='", colour(ink),
                          "' stroke-width='3' vector-effect='non-scaling-stroke'/>");
        legend += legend_entry(colour(ink), marks[ink].name + ": " + with_commas(size) +
                                                (size == 1 ? " node" : " nodes"));
    }
    if (const std::size_t others = links.communities().community_count() - marks.size(); others > 0)
        legend += marks.empty() ? "The communities are too small to be coloured. "
                                : message("and ", with_commas(others), " more. ");
    return {frames + "</svg>", legend.empty() ? legend : legend + "<br>"};
}

inline std::string matrix_figures(const network& links, const std::vector<community_mark>& marks) {
    const auto [frames, legend] = community_frames(links, marks);
    constexpr std::size_t cells = 380;
    const plan& matrix = *access::data(links)->description;
    const node_order given;
    const node_order& permuted = *access::order(links.communities());
    adjacency_image before(links.size(), cells, given);
    adjacency_image after(links.size(), cells, permuted);
    adjacency_image corrections(links.size(), cells, permuted);
    matrix.draw(before);
    matrix.draw(after);
    access::data(links)->split().draw_corrections(corrections);
    const std::string binned =
        links.size() > cells ? message(" A pixel is the mean of about ",
                                       with_commas((links.size() + cells / 2) / cells), " &times; ",
                                       with_commas((links.size() + cells / 2) / cells), " entries.")
                             : "";
    return "<div class='row'>" +
           matrix_figure(before, "As given", "A row receives from the columns." + binned) +
           matrix_figure(after, "By community",
                         legend + (permuted.is_identity()
                                       ? "The nodes were already in this order."
                                       : "The same matrix, with each community's nodes together."),
                         frames) +
           matrix_figure(corrections, "Corrections",
                         legend_entry("#005493", "to add") +
                             legend_entry("#d55e00", "to take from a block")) +
           "</div>";
}

inline std::string plan_table(const network& links, std::size_t entries) {
    std::vector<plan_report> plans = links.plans();
    if (plans.front().kind != plan_kind::plain)
        plans.insert(plans.begin(), {plan_kind::plain, "every link, for comparison", entries,
                                     to_double(entries), false});
    double dearest = 1;
    for (const plan_report& one : plans)
        dearest = std::max(dearest, one.cost);
    std::string text =
        "<table><tr><th>Plan<th>Made of<th class='number'>Terms<th class='number'>Expected gain"
        "<th style='width:28%'>Expected time";
    for (const plan_report& one : plans)
        text +=
            message(one.chosen ? "<tr class='chosen'><td>" : "<tr><td>", to_string(one.kind),
                    one.chosen ? " (runs)" : "", "<td>", escaped(one.description),
                    "<td class='number'>", with_commas(one.terms), "<td class='number'>",
                    rounded(std::max(1.0, plans.front().cost) / std::max(1.0, one.cost)),
                    "&times;<td><div class='bar' style='width:", rounded(100 * one.cost / dearest),
                    "%'></div>");
    return text + "</table>\n";
}

inline std::string network_section(const network& links, const std::vector<community_mark>& marks) {
    const std::vector<plan_report> plans = links.plans();
    const plan_report& running = *std::find_if(plans.begin(), plans.end(),
                                               [](const plan_report& one) { return one.chosen; });
    const network_summary summary = links.summary();
    const auto fact = [](const std::string& value, const char* name) {
        return message("<div><b>", value, "</b>", name, "</div>");
    };
    const auto ratio = [](std::size_t more, std::size_t fewer) {
        return rounded(to_double(std::max<std::size_t>(1, more)) /
                       to_double(std::max<std::size_t>(1, fewer))) +
               "&times;";
    };
    return "<div class='facts'>" + fact(with_commas(summary.nodes), "nodes") +
           fact(with_commas(summary.entries), "matrix entries") +
           fact(with_commas(summary.communities), "communities") +
           fact(with_commas(summary.corrections), "corrections") +
           fact(to_string(running.kind), "the plan that runs") +
           (running.terms < summary.entries
                ? fact(ratio(summary.entries, running.terms), "fewer terms in it than entries")
                : fact(ratio(running.terms, summary.entries), "as many terms in it as entries")) +
           "</div>" + (links.size() > 0 ? matrix_figures(links, marks) : "") +
           plan_table(links, summary.entries);
}

} // namespace cia_odeint::detail

#endif
