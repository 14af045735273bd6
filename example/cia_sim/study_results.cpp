#include "study_results.hpp"
#include "outputs.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace cia_sim {

namespace {

using row_list = std::vector<std::vector<double>>;

/// Of each point, over its seeds.
struct statistics {
    row_list means;
    row_list spreads;

    statistics(const cia::study& plan, const cia::study_progress& progress) {
        for (std::size_t point = 0; point < plan.runs() / plan.seeds; ++point)
            std::tie(means.emplace_back(), spreads.emplace_back()) =
                progress.statistics(plan, point);
    }
};

class study_pictures {
public:
    study_pictures(const experiment& shared, const statistics& all, cia::html_report& page)
        : plan_(shared.plan), observed_(shared.first.observables.size()), plots_(shared, page),
          all_(all), page_(page) {}

    void draw() const {
        if (plan_.parameters.empty()) {
            const auto samples = [&](const row_list& rows) {
                return std::vector<double>(rows[0].data() + observed_,
                                           rows[0].data() + rows[0].size());
            };
            plots_.draw_curves(samples(all_.means), "time",
                               text(": mean and spread of ", plan_.seeds, " seeds"),
                               samples(all_.spreads));
        } else if (plan_.parameters.size() == 1 && !has_way_back()) {
            plots_.draw_curves(with_values(all_.means), plan_.parameters[0].name, remark(),
                               plan_.seeds > 1 ? with_values(all_.spreads) : std::vector<double>());
        } else {
            for (const plots::lines& lines : plots_.all())
                if (plan_.parameters.size() == 1)
                    draw_loop(lines);
                else
                    draw_maps(lines);
        }
    }

private:
    bool has_way_back() const { return plan_.continued == cia::continuation::there_and_back; }

    std::string remark() const {
        return ", over the second half of each run" +
               (plan_.seeds > 1 ? text(" and ", plan_.seeds, " seeds") : "");
    }

    std::vector<double> with_values(const row_list& rows) const {
        std::vector<double> flat;
        for (std::size_t point = 0; point < rows.size(); ++point) {
            flat.push_back(plan_.parameters[0].values[point]);
            flat.insert(flat.end(), rows[point].begin(), rows[point].end());
        }
        return flat;
    }

    /// One observable along the first parameter, in the order of its values.
    std::vector<double> line_of(const row_list& rows, std::size_t line, std::size_t c,
                                bool is_back) const {
        std::vector<double> values;
        for (std::size_t i = 0; i < plan_.along(0); ++i)
            values.push_back(
                rows[line * plan_.line_length() + (is_back ? plan_.line_length() - 1 - i : i)][c]);
        return values;
    }

    void draw_loop(const plots::lines& lines) const {
        const cia::swept_parameter& along = plan_.parameters[0];
        std::vector<cia::html_report::curve> curves;
        for (const bool is_back : {false, true})
            curves.push_back(
                {along.name +
                     ((along.values.back() > along.values[0]) != is_back ? " rising" : " falling"),
                 line_of(all_.means, 0, lines.first, is_back),
                 plan_.seeds > 1 ? line_of(all_.spreads, 0, lines.first, is_back)
                                 : std::vector<double>()});
        page_.add_plot(lines.title + remark(), along.name, lines.axis, along.values, curves);
    }

    void draw_maps(const plots::lines& lines) const {
        for (const bool is_back : {false, true}) {
            if (is_back && !has_way_back())
                break;
            const std::string title = lines.title + (!has_way_back() ? ""
                                                     : is_back       ? ", on the way back"
                                                                     : ", on the way there");
            draw_map(title, all_.means, lines.first, is_back, "The mean" + remark() + ".");
            if (plan_.seeds > 1)
                draw_map(title + ": spread", all_.spreads, lines.first, is_back,
                         "The standard deviation between the seeds.");
        }
    }

    void draw_map(const std::string& title, const row_list& rows, std::size_t c, bool is_back,
                  const std::string& caption) const {
        const auto falls = [&](std::size_t k) {
            return plan_.parameters[k].values.back() < plan_.parameters[k].values[0];
        };
        const auto axis = [&](std::size_t k) -> cia::html_report::image_axis {
            const auto [low, high] =
                std::minmax(plan_.parameters[k].values.front(), plan_.parameters[k].values.back());
            const double half =
                (high - low) / (2 * std::max(1.0, static_cast<double>(plan_.along(k) - 1)));
            return {plan_.parameters[k].name, low - half, high + half};
        };
        cia::html_report::image picture{{}, plan_.along(0)};
        for (std::size_t row = 0; row < plan_.along(1); ++row) {
            std::vector<double> line =
                line_of(rows, falls(1) ? row : plan_.along(1) - 1 - row, c, is_back);
            if (falls(0))
                std::reverse(line.begin(), line.end());
            picture.values.insert(picture.values.end(), line.begin(), line.end());
        }
        for (const std::vector<double>& point : rows)
            picture.span.push_back(point[c]);
        page_.add_image(title, picture, axis(0), axis(1), caption);
    }

    const cia::study& plan_;
    std::size_t observed_; // How many observables there are.
    plots plots_;
    const statistics& all_;
    cia::html_report& page_;
};

} // namespace

void write_study_tables(const experiment& shared, const cia::study_progress& progress,
                        const output_folder& folder) {
    const auto write = [&](const char* name, const cia::result_table& table) {
        write_numbers(folder / name, table.names, table.values);
    };
    if (shared.plan.seeds > 1)
        write("runs.csv", progress.by_run(shared.plan, shared.observed()));
    write("sweep.csv", progress.by_point(shared.plan, shared.observed()));
}

void draw_study(const experiment& shared, const cia::study_progress& progress,
                cia::html_report& page) {
    const statistics all(shared.plan, progress);
    study_pictures(shared, all, page).draw();
}

} // namespace cia_sim
