#ifndef CIA_ODEINT_IO_HTML_REPORT_HPP
#define CIA_ODEINT_IO_HTML_REPORT_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/io/detail/report/colour_scale.hpp>
#include <cia_odeint/io/detail/report/equation.hpp>
#include <cia_odeint/io/detail/report/line_plot.hpp>
#include <cia_odeint/io/detail/report/network_section.hpp>
#include <cia_odeint/io/output_file.hpp>
#include <cia_odeint/observe/detail/largest_communities.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <filesystem>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

/// One self-contained HTML page, without scripts. Pictures of states colour the largest
/// communities, and show a sample of the nodes where there are many.
class html_report {
public:
    /// A name, values, and optionally their spreads, which are drawn as a band.
    using curve = detail::plot_curve;

    /// Numbers on a grid, row by row from the top.
    struct image {
        std::vector<double> values;
        std::size_t width;
        bool is_phase = false; ///< Then the colours go round a circle.
        /// Further numbers that the colours must span, so that several images can share them.
        std::vector<double> span = {};
    };

    /// The name of an axis, and its values at the two edges of an image.
    struct image_axis {
        std::string name;
        double from;
        double to;
    };

    /// `labels` may be empty; otherwise a mark names its node when the pointer rests on it.
    html_report(const std::string& title, network links, std::vector<std::string> labels = {})
        : title_(detail::escaped(title)), links_(std::move(links)), labels_(std::move(labels)) {
        if (!labels_.empty())
            detail::require_one_per_node(labels_.size(), links_.size(), "the list of labels");
        // A few nodes among many show nothing but noise.
        for (const std::size_t community : largest_communities())
            if (const std::size_t size = links_.communities().size_of(community);
                size >= 20 || (size >= 5 && 50 * size >= links_.size()) ||
                5 * size >= links_.size())
                coloured_.push_back(community);
    }

    /// There are up to six, from the largest down.
    std::vector<std::size_t> largest_communities() const {
        return detail::largest_communities(links_.communities(), detail::colour_count);
    }

    /// Those of the largest communities that are not tiny have colours.
    const std::vector<std::size_t>& coloured_communities() const { return coloured_; }

    /// In place of their numbers.
    void name_communities(std::vector<std::string> names) {
        if (names.size() != links_.communities().community_count())
            detail::fail("there are ", names.size(), " names for ",
                         links_.communities().community_count(), " communities");
        names_ = std::move(names);
    }

    /// Such as `theta' = omega + K <sin(theta_l - theta_m)>`, which it sets as mathematics.
    void add_equation(const std::string& text) {
        notes_ += "<p class='equation'>" + detail::typeset(text) + "</p>\n";
    }

    /// A line of text under the title.
    void add_note(const std::string& text) { notes_ += "<p>" + detail::escaped(text) + "</p>\n"; }

    /// A note that keeps its lines, in a fixed width.
    void add_listing(const std::string& text) {
        notes_ += "<pre style='white-space:pre-wrap'>" + detail::escaped(text) + "</pre>\n";
    }

    /// The first curve is black, and the others take the colours of the communities in turn. A
    /// decay gets a logarithmic axis.
    void add_plot(const std::string& title, const std::string& x_name, const std::string& y_name,
                  const std::vector<double>& x, const std::vector<curve>& curves) {
        figures_ += detail::line_plot(x, curves).figure_of(title, x_name, y_name);
    }

    /// Each community has a ring of its own. The arrow is the order parameter.
    void add_phases(const std::string& title, const std::vector<double>& theta) {
        detail::require_one_per_node(theta.size(), links_.size(), "theta");
        const auto at = [](double radius, double angle) {
            return std::pair(detail::plot_frame::tenths(290 + radius * std::cos(angle)),
                             detail::plot_frame::tenths(203 - radius * std::sin(angle)));
        };
        const auto radius_of = [](std::size_t ink) { return 192 - 13 * detail::to_double(ink); };
        std::string marks = "<svg viewBox='0 0 580 406' role='img'><path d='M92 203h396M290 5v396' "
                            "stroke='#e4e8eb'/>";
        for (std::size_t ink = 0; ink < std::max<std::size_t>(1, coloured_.size()); ++ink)
            marks += detail::message("<circle cx='290' cy='203' r='", radius_of(ink),
                                     "' fill='none' stroke='#d8dde2'/>");
        const std::string legend =
            for_each_shown(3000, [&](std::size_t node, std::size_t ink, double size) {
                const auto [x, y] =
                    at(radius_of(std::min(ink, coloured_.size())) + 8 * (jitter(node) - 0.5),
                       theta[node]);
                marks +=
                    detail::open_dot(x, y, size, detail::colour(ink)) + name_of(node) + "</circle>";
            });
        std::complex<double> mean;
        for (const double phase : theta)
            mean += std::polar(1 / detail::to_double(theta.size()), phase);
        const auto [x, y] = at(192 * std::abs(mean), std::arg(mean));
        marks += arrow(290, 203, x, y, "#1d232a", 3) + "</path>" +
                 "<text x='500' y='208'>0</text><text x='68' y='208'>&pi;</text></svg>";
        figures_ += detail::figure(title, marks,
                                   legend + "The arrow is the order parameter, r = " +
                                       detail::rounded(std::abs(mean)) + ".");
    }

    /// A dot for each node.
    void add_points(const std::string& title, const std::string& x_name, const std::string& y_name,
                    const std::vector<double>& x, const std::vector<double>& y) {
        for (const auto* values : {&x, &y})
            detail::require_one_per_node(values->size(), links_.size(), "a coordinate");
        const detail::plot_frame frame(range_of(x).widened(0.03), range_of(y).widened(0.05));
        std::string marks;
        const std::string legend =
            for_each_shown(3000, [&](std::size_t node, std::size_t ink, double size) {
                marks += detail::open_dot(frame.x(x[node]), frame.y(y[node]), size,
                                          detail::colour(ink)) +
                         name_of(node) + "</circle>";
            });
        figures_ += detail::figure(title, frame.svg(marks, x_name, y_name), legend);
    }

    /// An arrow (u, v) at (x, y) for each node, on axes of equal scale.
    void add_arrows(const std::string& title, const std::string& x_name, const std::string& y_name,
                    const std::vector<double>& x, const std::vector<double>& y,
                    const std::vector<double>& u, const std::vector<double>& v) {
        for (const auto* values : {&x, &y, &u, &v})
            detail::require_one_per_node(values->size(), links_.size(), "a coordinate");
        using detail::plot_frame;
        const detail::plot_range across = range_of(x).widened(0.08);
        const detail::plot_range up = range_of(y).widened(0.08);
        const double unit =
            std::max(across.width() / plot_frame::width, up.width() / plot_frame::height);
        const auto stretched = [&](detail::plot_range range, double pixels) {
            const double more = (unit * pixels - range.width()) / 2;
            return detail::plot_range{range.low - more, range.high + more};
        };
        const plot_frame frame(stretched(across, plot_frame::width),
                               stretched(up, plot_frame::height));
        double speed = 1e-300;
        for (std::size_t node = 0; node < u.size(); ++node)
            speed += std::hypot(u[node], v[node]) / detail::to_double(u.size());
        std::string marks;
        const std::string legend =
            for_each_shown(600, [&](std::size_t node, std::size_t ink, double /*size*/) {
                const double scale = 15 / std::max(speed, std::hypot(u[node], v[node]) / 1.6);
                const double from_x = frame.x(x[node]);
                const double from_y = frame.y(y[node]);
                marks += arrow(from_x, from_y, from_x + scale * u[node], from_y - scale * v[node],
                               detail::colour(ink), 1.4) +
                         name_of(node) + "</path>";
            });
        figures_ += detail::figure(title, frame.svg(marks, x_name, y_name), legend);
    }

    /// A square matrix of values from -1 to 1, row by row. A NaN is grey.
    void add_matrix(const std::string& title, const std::vector<double>& values,
                    const std::string& caption = "") {
        const auto side = static_cast<std::size_t>(std::lround(std::sqrt(values.size())));
        if (side == 0 || side * side != values.size())
            detail::fail(values.size(), " values do not make a square matrix");
        std::string pixels;
        for (const double value : values)
            pixels += std::isnan(value)
                          ? std::string(3, '\xbb')
                          : detail::shaded_pixel(value < 0, std::min(1.0, std::abs(value)));
        figures_ +=
            detail::figure(title, "<img alt='' src='" + detail::png_url(pixels, side) + "'>",
                           "Blue is 1, white 0 and orange -1. " + detail::escaped(caption));
    }

    /// With square pixels.
    void add_image(const std::string& title, const image& picture,
                   const std::string& caption = "") {
        const detail::colour_scale scale = scale_of(picture);
        figures_ += detail::figure(
            title,
            "<img alt='' style='max-height:600px;object-fit:contain;outline:0' src='" +
                scale.url_of(picture.values, picture.width) + "'>",
            scale.legend() + detail::escaped(caption));
    }

    /// Stretched between two axes, which run to the right and upwards.
    void add_image(const std::string& title, const image& picture, const image_axis& across,
                   const image_axis& up, const std::string& caption = "") {
        const detail::colour_scale scale = scale_of(picture);
        const detail::plot_frame frame(range_of({across.from, across.to}).widened(0),
                                       range_of({up.from, up.to}).widened(0));
        figures_ += detail::figure(
            title,
            frame.svg(detail::plot_frame::filled(scale.url_of(picture.values, picture.width)),
                      across.name, up.name),
            scale.legend() + detail::escaped(caption));
    }

    std::string html() const {
        return detail::message(
            "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
            "<meta name='viewport' content='width=device-width,initial-scale=1'><title>",
            title_, "</title><style>", detail::report_style, "</style></head><body>\n<h1>", title_,
            "</h1>\n", notes_,
            figures_.empty() ? ""
                             : "<h2>Dynamics</h2><div class='row wide'>" + figures_ + "</div>\n",
            "<h2>Network</h2>", detail::network_section(links_, marks()), "</body></html>\n");
    }

    void write(const std::filesystem::path& path) const {
        output_file file(path);
        file.write(html());
        file.commit();
    }

private:
    static detail::plot_range range_of(const std::vector<double>& values) {
        detail::plot_range range;
        for (const double value : values)
            range.include(value);
        return range;
    }

    static detail::colour_scale scale_of(const image& picture) {
        if (picture.width == 0 || picture.values.empty() ||
            picture.values.size() % picture.width != 0)
            detail::fail(picture.values.size(), " values do not make an image ", picture.width,
                         " wide");
        detail::plot_range range = range_of(picture.values);
        for (const double value : picture.span)
            range.include(value);
        return {range, picture.is_phase};
    }

    static double jitter(std::size_t node) {
        return detail::to_unit_interval(detail::random_bits(7, node));
    }

    static std::string arrow(double from_x, double from_y, double x, double y, const char* ink,
                             double thickness) {
        const std::complex<double> shaft(x - from_x, y - from_y);
        const auto barb = [&](double turn) {
            const std::complex<double> tip =
                std::complex(x, y) +
                std::polar(std::min(3.5 * thickness, std::abs(shaft)), std::arg(shaft) + turn);
            return detail::message(detail::plot_frame::tenths(tip.real()), " ",
                                   detail::plot_frame::tenths(tip.imag()));
        };
        const std::string head =
            detail::message(detail::plot_frame::tenths(x), " ", detail::plot_frame::tenths(y));
        return detail::message("<path d='M", from_x, " ", from_y, "L", head, "M", barb(2.7), "L",
                               head, "L", barb(-2.7),
                               "' fill='none' stroke-linecap='round' stroke='", ink,
                               "' stroke-width='", thickness, "'>");
    }

    std::string community_name(std::size_t community) const {
        return "community " + (names_.empty() ? std::to_string(community) : names_[community]);
    }

    std::vector<detail::community_mark> marks() const {
        std::vector<detail::community_mark> all;
        all.reserve(coloured_.size());
        for (const std::size_t community : coloured_)
            all.push_back({community, community_name(community)});
        return all;
    }

    std::string name_of(std::size_t node) const {
        return labels_.empty() ? "" : "<title>" + detail::escaped(labels_[node]) + "</title>";
    }

    /// Calls `visit(node, colour, size of a dot)` for at most `most` nodes, and returns the legend.
    template <class Visit>
    std::string for_each_shown(std::size_t most, Visit&& visit) const {
        const std::vector<std::size_t> labels = links_.communities().labels();
        std::vector<detail::node_index> shown = detail::random_stream(0).permutation(links_.size());
        shown.resize(std::min(most, shown.size()));
        bool has_others = false;
        for (const std::size_t node : shown) {
            const auto found = std::find(coloured_.begin(), coloured_.end(), labels[node]);
            has_others |= found == coloured_.end() && !coloured_.empty();
            visit(node,
                  found != coloured_.end() || coloured_.empty()
                      ? static_cast<std::size_t>(found - coloured_.begin())
                      : detail::colour_count,
                  shown.size() > 600 ? 1.8 : 3.6);
        }
        std::string legend;
        for (std::size_t ink = 0; ink < coloured_.size(); ++ink)
            legend += detail::legend_entry(detail::colour(ink), community_name(coloured_[ink]));
        legend +=
            has_others ? detail::legend_entry(detail::colour(detail::colour_count), "others") : "";
        return legend + "<br>" +
               (shown.size() < links_.size()
                    ? "A sample of " + detail::with_commas(shown.size()) + " nodes. "
                    : "");
    }

    std::string title_;
    network links_;
    std::vector<std::string> labels_;
    std::vector<std::size_t> coloured_;
    std::vector<std::string> names_; // Of the communities, if they have any.
    std::string notes_;
    std::string figures_;
};

} // namespace cia_odeint

#endif
