#ifndef CIA_ODEINT_IO_DETAIL_REPORT_LINE_PLOT_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_LINE_PLOT_HPP

#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/io/detail/report/plot_frame.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint::detail {

struct plot_curve {
    std::string name;
    std::vector<double> values;
    std::vector<double> spreads = {}; ///< If given, a band reaches so far to either side.
};

/// An element that is still open, for its title.
inline std::string open_dot(double x, double y, double radius, const char* ink) {
    return message("<circle cx='", x, "' cy='", y, "' r='", radius, "' fill='", ink,
                   "' fill-opacity='.75'>");
}

/// Curves over one axis. If the first decays by three orders or more, the other axis is
/// logarithmic.
class line_plot {
public:
    line_plot(const std::vector<double>& x, const std::vector<plot_curve>& curves)
        : x_(x), curves_(curves) {
        for (const plot_curve& one : curves)
            if (one.values.size() != x.size() ||
                (!one.spreads.empty() && one.spreads.size() != x.size()))
                fail("the curve ", one.name, " has ", one.values.size(), " values and ",
                     one.spreads.size(), " spreads for ", x.size(), " points");
        is_logarithmic_ = decays();
    }

    std::string figure_of(const std::string& title, const std::string& x_name,
                          const std::string& y_name) const {
        plot_range across;
        plot_range up;
        for (const double place : x_)
            across.include(place);
        for (const plot_curve& one : curves_)
            for (std::size_t i = 0; i < x_.size(); ++i)
                for (const double side : {-1.0, 0.0, 1.0})
                    up.include(height(one, i, side));
        if (up.low >= 0 && up.high > 0 && !is_logarithmic_)
            up.include(0);
        const plot_frame frame(across.widened(0), up.widened(0.03), is_logarithmic_);
        std::string lines;
        std::string legend;
        for (std::size_t c = curves_.size(); c-- > 0;) {
            const char* ink = c == 0 ? "#1d232a" : colour(c - 1);
            lines += marks_of(curves_[c], frame, ink, c == 0);
            legend.insert(0, curves_.size() > 1 ? legend_entry(ink, curves_[c].name) : "");
        }
        return figure(title, frame.svg(lines, x_name, y_name), legend);
    }

private:
    bool decays() const {
        if (curves_.empty() || x_.size() < 4)
            return false;
        for (const plot_curve& one : curves_)
            if (std::any_of(one.values.begin(), one.values.end(),
                            [](double value) { return value < 0; }))
                return false;
        const std::vector<double>& first = curves_[0].values;
        const auto late = first.end() - to_signed(1 + first.size() / 10);
        return 2 * std::count(first.begin(), first.end(), 0.0) < to_signed(first.size()) &&
               1000 * *std::max_element(late, first.end()) < *std::max_element(first.begin(), late);
    }

    /// Of the curve, or of the edge of its band on one side.
    double height(const plot_curve& one, std::size_t i, double side) const {
        const double value = one.values[i] + (one.spreads.empty() ? 0 : side * one.spreads[i]);
        return is_logarithmic_ ? std::log10(side < 0 ? std::max(value, one.values[i] / 10) : value)
                               : value;
    }

    std::string marks_of(const plot_curve& one, const plot_frame& frame, const char* ink,
                         bool is_bold) const {
        std::vector<std::size_t> shown;
        for (std::size_t i = 0; i < x_.size(); ++i)
            if (std::isfinite(height(one, i, 0)) &&
                (i % (1 + x_.size() / 4000) == 0 || i + 1 == x_.size()))
                shown.push_back(i);
        const auto points = [&](double side) {
            std::string text;
            for (const std::size_t i : shown)
                text += message(frame.x(x_[i]), ",", frame.y(height(one, i, side)), " ");
            return text;
        };
        std::string marks =
            message("<polyline fill='none' stroke-linejoin='round' stroke='", ink,
                    "' stroke-width='", is_bold ? 3 : 1.6, "' points='", points(0), "'/>");
        for (const std::size_t i : shown)
            if (x_.size() <= 60)
                marks +=
                    open_dot(frame.x(x_[i]), frame.y(height(one, i, 0)), is_bold ? 3.5 : 2.5, ink) +
                    "</circle>";
        if (one.spreads.empty())
            return marks;
        const std::string upper = points(1);
        std::reverse(shown.begin(), shown.end());
        return message("<polygon fill='", ink, "' fill-opacity='.18' points='", upper, points(-1),
                       "'/>", marks);
    }

    const std::vector<double>& x_;
    const std::vector<plot_curve>& curves_;
    bool is_logarithmic_ = false;
};

} // namespace cia_odeint::detail

#endif
