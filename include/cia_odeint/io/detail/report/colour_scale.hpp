#ifndef CIA_ODEINT_IO_DETAIL_REPORT_COLOUR_SCALE_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_COLOUR_SCALE_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/io/detail/report/plot_frame.hpp>
#include <cia_odeint/io/detail/report/png.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Colours for numbers: from dark to light, or for phases round a circle. A NaN is grey.
class colour_scale {
public:
    /// The range is ignored for phases.
    colour_scale(plot_range range, bool is_phase)
        : range_(is_phase ? plot_range{-pi, pi} : range.widened(0)), is_phase_(is_phase) {}

    std::string url_of(const std::vector<double>& values, std::size_t width) const {
        std::string pixels;
        for (const double value : values) {
            const double share =
                ((is_phase_ ? std::remainder(value, two_pi) : value) - range_.low) / range_.width();
            for (std::size_t ink = 0; ink < 3; ++ink)
                pixels +=
                    std::isnan(share)
                        ? '\xbb'
                        : static_cast<char>(std::lround(level(std::clamp(share, 0.0, 1.0), ink)));
        }
        return png_url(pixels, width);
    }

    std::string legend() const {
        std::vector<double> ramp(64);
        for (std::size_t i = 0; i < ramp.size(); ++i)
            ramp[i] = range_.low + range_.width() * (to_double(i) + 0.5) / to_double(ramp.size());
        return message("<span class='key'>", is_phase_ ? "&minus;&pi;" : rounded(range_.low),
                       " <img alt='' style='display:inline;width:130px;height:12px' src='",
                       url_of(ramp, ramp.size()), "'> ", is_phase_ ? "&pi;" : rounded(range_.high),
                       "</span> ");
    }

private:
    double level(double share, std::size_t ink) const {
        using stops = std::array<std::array<double, 3>, 5>;
        constexpr stops round{
            {{30, 24, 60}, {50, 125, 195}, {240, 240, 235}, {215, 105, 40}, {30, 24, 60}}};
        constexpr stops rising{
            {{20, 22, 70}, {25, 90, 150}, {45, 160, 150}, {185, 205, 90}, {255, 245, 200}}};
        const stops& used = is_phase_ ? round : rising;
        const auto below = static_cast<std::size_t>(std::min(4 * share, 3.0));
        return used[below][ink] +
               (4 * share - to_double(below)) * (used[below + 1][ink] - used[below][ink]);
    }

    plot_range range_;
    bool is_phase_;
};

} // namespace cia_odeint::detail

#endif
