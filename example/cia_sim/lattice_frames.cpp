#include "lattice_frames.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cia_sim {

lattice_frames::lattice_frames(const std::vector<std::size_t>& shape, std::string name,
                               std::size_t component, bool is_phase)
    : name_(std::move(name)), component_(component), is_phase_(is_phase) {
    std::size_t planes = 1;
    for (const std::size_t size : shape)
        if (size > 1)
            planes = std::exchange(rows_, std::exchange(columns_, size));
    first_ = planes / 2 * rows_ * columns_;
}

std::size_t lattice_frames::frame_size() const {
    return 1 + std::min(rows_, frame_side()) * std::min(columns_, frame_side());
}

std::vector<double> lattice_frames::pixels(const state& x, std::size_t side) const {
    const std::size_t height = std::min(rows_, side);
    const std::size_t width = std::min(columns_, side);
    std::vector<double> values;
    for (std::size_t i = 0; i < height; ++i)
        for (std::size_t j = 0; j < width; ++j)
            values.push_back(
                x(first_ + i * rows_ / height * columns_ + j * columns_ / width, component_));
    return values;
}

void lattice_frames::measure(const state& x, double t, std::size_t sample,
                             std::vector<double>& frames) const {
    const std::size_t most = rows_ == 1 ? 512 : 12;
    std::size_t stride = 1;
    while (sample > most * stride)
        stride *= 2;
    if (sample % stride != 0)
        return;
    frames.push_back(t);
    for (const double value : pixels(x, frame_side()))
        frames.push_back(value);
    const std::size_t size = frame_size();
    if (frames.size() <= most * size)
        return;
    for (std::size_t i = size; i < (most / 2 + 1) * size; ++i)
        frames[i] = frames[i + i / size * size];
    frames.resize((most / 2 + 1) * size);
}

void lattice_frames::draw_line(const std::vector<double>& frames, cia::html_report& page) const {
    const std::size_t size = frame_size();
    cia::html_report::image picture{{}, size - 1, is_phase_};
    for (std::size_t first = frames.size(); first > 0; first -= size)
        picture.values.insert(picture.values.end(), &frames[first - size + 1],
                              frames.data() + first);
    page.add_image(name_ + " in space and time", picture,
                   {"node", 0, static_cast<double>(columns_)},
                   {"time", 0, frames[frames.size() - size]});
}

void lattice_frames::draw(const std::vector<double>& frames, const state& last, double t,
                          cia::html_report& page) const {
    const std::size_t size = frame_size();
    const std::size_t count = frames.size() / size;
    if (rows_ == 1) {
        std::vector<double> places(columns_);
        std::vector<double> values = pixels(last, columns_);
        for (std::size_t node = 0; node < columns_; ++node) {
            places[node] = static_cast<double>(node);
            values[node] =
                is_phase_ ? std::remainder(values[node], 2 * std::acos(-1.0)) : values[node];
        }
        if (count > 0)
            draw_line(frames, page);
        return page.add_points(text(name_, " at t = ", t), "node", name_, places, values);
    }
    std::vector<std::pair<double, cia::html_report::image>> shown;
    for (std::size_t third = 0; third < 3; ++third)
        if (const double* frame = frames.data() + third * count / 3 * size;
            count > 0 && *frame < t && (shown.empty() || shown.back().first < *frame))
            shown.push_back(
                {*frame, {{frame + 1, frame + size}, std::min(columns_, frame_side()), is_phase_}});
    constexpr std::size_t last_side = 512;
    shown.push_back({t, {pixels(last, last_side), std::min(columns_, last_side), is_phase_}});
    for (const auto& [time, picture] : shown)
        page.add_image(text(name_, " at t = ", time), picture,
                       first_ > 0 ? "The middle plane across the first axis." : "");
}

} // namespace cia_sim
