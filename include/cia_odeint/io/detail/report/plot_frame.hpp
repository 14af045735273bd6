#ifndef CIA_ODEINT_IO_DETAIL_REPORT_PLOT_FRAME_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_PLOT_FRAME_HPP

#include <cia_odeint/io/detail/report/markup.hpp>

#include <algorithm>
#include <cmath>
#include <string>

namespace cia_odeint::detail {

struct plot_range {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void include(double value) {
        if (std::abs(value) < 1e300) {
            low = std::min(low, value);
            high = std::max(high, value);
        }
    }

    /// With a margin, and never empty.
    plot_range widened(double share) const {
        if (low > high)
            return {0, 1};
        const double size = std::max({std::abs(low), std::abs(high), 1e-100});
        const double margin = high - low > 1e-9 * size ? share * (high - low)
                              : size > 1e-100          ? 0.05 * size
                                                       : 1;
        return {low - margin, high + margin};
    }

    double width() const { return high - low; }
};

/// The axes of an SVG plot, and its coordinates.
class plot_frame {
public:
    static constexpr double width = 484;
    static constexpr double height = 340;

    /// If it is logarithmic, heights are given as exponents of 10.
    plot_frame(plot_range across, plot_range up, bool is_logarithmic = false)
        : across_(across), up_(up), is_logarithmic_(is_logarithmic) {}

    double x(double value) const {
        return tenths(left + width * (value - across_.low) / across_.width());
    }
    double y(double value) const { return tenths(top + height * (up_.high - value) / up_.width()); }

    std::string svg(const std::string& content, const std::string& x_name,
                    const std::string& y_name) const {
        std::string text = "<svg viewBox='0 0 596 406' role='img'>";
        for_each_tick(across_, [&](double at, const std::string& name) {
            text += message("<path d='M", x(at), " ", top, "v", height,
                            "' stroke='#e4e8eb'/><text x='", x(at), "' y='", top + height + 21,
                            "' text-anchor='middle'>", name, "</text>");
        });
        for_each_tick(up_, [&](double at, const std::string& tick) {
            if (is_logarithmic_ && at != std::round(at))
                return;
            const std::string name =
                is_logarithmic_ ? "10<tspan dy='-7' font-size='12'>" + tick + "</tspan>" : tick;
            text +=
                message("<path d='M", left, " ", y(at), "h", width, "' stroke='#e4e8eb'/><text x='",
                        left - 7, "' y='", y(at) + 5, "' text-anchor='end'>", name, "</text>");
        });
        return message(text, "<path d='M", left, " ", top, "v", height, "h", width,
                       "' fill='none' stroke='#535d68'/>", content, "<text x='", left + width / 2,
                       "' y='400' text-anchor='middle'>", escaped(x_name),
                       "</text><text transform='translate(14 ", top + height / 2,
                       ") rotate(-90)' text-anchor='middle'>", escaped(y_name), "</text></svg>");
    }

    /// A picture that fills the axes.
    static std::string filled(const std::string& url) {
        return message("<image x='", left, "' y='", top, "' width='", width, "' height='", height,
                       "' preserveAspectRatio='none' style='image-rendering:pixelated' href='", url,
                       "'/>");
    }

    static double tenths(double value) { return std::round(10 * value) / 10; }

private:
    static constexpr double left = 78;
    static constexpr double top = 12;

    /// At multiples of 1, 2 or 5 times a power of ten.
    template <class Visit>
    static void for_each_tick(plot_range range, Visit&& visit) {
        const double power = std::pow(10, std::floor(std::log10(range.width() / 7)));
        const double wanted = range.width() / 7 / power;
        const double step = power * (wanted > 5 ? 10 : wanted > 2 ? 5 : wanted > 1 ? 2 : 1);
        const double first = std::ceil(range.low / step - 1e-9);
        for (int i = 0; i < 9 && (first + i) * step <= range.high + 1e-9 * step; ++i)
            visit((first + i) * step, rounded((first + i) * step + 0.0, 11));
    }

    plot_range across_;
    plot_range up_;
    bool is_logarithmic_;
};

} // namespace cia_odeint::detail

#endif
