#include "study_results.hpp"
#include "outputs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cia_sim {

namespace {

using row_list = std::vector<std::vector<double>>;

/// Of each point, over its seeds. The spread is the standard deviation of the sample.
struct statistics {
    row_list means;
    row_list spreads;

    statistics(const study& plan, const row_list& results) {
        const std::size_t length = plan.line_length();
        const auto seeds = static_cast<double>(plan.seeds);
        for (std::size_t point = 0; point < length * plan.along(1); ++point) {
            const auto of_seed = [&](std::size_t seed) -> const std::vector<double>& {
                return results[(point / length * plan.seeds + seed) * length + point % length];
            };
            std::vector<double>& mean = means.emplace_back(of_seed(0).size());
            std::vector<double>& spread = spreads.emplace_back(mean.size());
            for (std::size_t c = 0; c < mean.size(); ++c) {
                for (std::size_t seed = 0; seed < plan.seeds; ++seed)
                    mean[c] += of_seed(seed).at(c);
                mean[c] /= seeds;
                for (std::size_t seed = 0; seed < plan.seeds; ++seed)
                    spread[c] += std::pow(of_seed(seed)[c] - mean[c], 2);
                spread[c] = std::sqrt(spread[c] / std::max(1.0, seeds - 1));
            }
        }
    }
};

void write_tables(const experiment& shared, const row_list& results, const statistics& all,
                  const output_folder& folder) {
    const study& plan = shared.plan;
    const std::vector<std::string>& observed = shared.observed.names();
    const bool has_way_back = plan.continued == continuation::there_and_back;
    std::vector<std::string> names;
    for (const sweep& one : plan.sweeps)
        names.push_back(one.name);
    if (has_way_back)
        names.emplace_back("direction");
    std::vector<double> rows;
    const auto add_place = [&](std::size_t run) {
        const study::run_point at = plan.point(run);
        rows.insert(rows.end(), at.values.begin(), at.values.end());
        if (has_way_back)
            rows.push_back(at.is_on_way_back ? -1 : 1);
    };
    const auto add_observed = [&](const std::vector<double>& values) {
        rows.insert(rows.end(), values.data(), values.data() + observed.size());
    };
    if (plan.seeds > 1) {
        std::vector<std::string> of_runs = names;
        of_runs.emplace_back("seed");
        of_runs.insert(of_runs.end(), observed.begin(), observed.end());
        for (std::size_t run = 0; run < results.size(); ++run) {
            add_place(run);
            rows.push_back(static_cast<double>(plan.point(run).seed));
            add_observed(results[run]);
        }
        write_numbers(folder / "runs.csv", of_runs, std::exchange(rows, {}));
    }
    names.insert(names.end(), observed.begin(), observed.end());
    for (std::size_t c = 0; plan.seeds > 1 && c < observed.size(); ++c)
        names.push_back(observed[c] + "_sd");
    for (std::size_t point = 0; point < all.means.size(); ++point) {
        add_place(point / plan.line_length() * plan.seeds * plan.line_length() +
                  point % plan.line_length());
        add_observed(all.means[point]);
        if (plan.seeds > 1)
            add_observed(all.spreads[point]);
    }
    write_numbers(folder / "sweep.csv", names, rows);
}

class study_pictures {
public:
    study_pictures(const experiment& shared, const statistics& all, cia::html_report& page)
        : plan_(shared.plan), observed_(shared.observed), all_(all), page_(page) {}

    void draw() const {
        if (plan_.sweeps.empty()) {
            const auto samples = [&](const row_list& rows) {
                return std::vector<double>(rows[0].data() + observed_.names().size(),
                                           rows[0].data() + rows[0].size());
            };
            observed_.plot(samples(all_.means), "time",
                           text(": mean and spread of ", plan_.seeds, " seeds"), page_,
                           samples(all_.spreads));
        } else if (plan_.sweeps.size() == 1 && !has_way_back()) {
            observed_.plot(with_values(all_.means), plan_.sweeps[0].name, remark(), page_,
                           plan_.seeds > 1 ? with_values(all_.spreads) : std::vector<double>());
        } else {
            for (const observables::plot_lines& lines : observed_.plots())
                if (plan_.sweeps.size() == 1)
                    draw_loop(lines);
                else
                    draw_maps(lines);
        }
    }

private:
    bool has_way_back() const { return plan_.continued == continuation::there_and_back; }

    std::string remark() const {
        return ", over the second half of each run" +
               (plan_.seeds > 1 ? text(" and ", plan_.seeds, " seeds") : "");
    }

    std::vector<double> with_values(const row_list& rows) const {
        std::vector<double> flat;
        for (std::size_t point = 0; point < rows.size(); ++point) {
            flat.push_back(plan_.sweeps[0].values[point]);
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

    void draw_loop(const observables::plot_lines& lines) const {
        const sweep& along = plan_.sweeps[0];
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

    void draw_maps(const observables::plot_lines& lines) const {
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
            return plan_.sweeps[k].values.back() < plan_.sweeps[k].values[0];
        };
        const auto axis = [&](std::size_t k) -> cia::html_report::image_axis {
            const auto [low, high] =
                std::minmax(plan_.sweeps[k].values.front(), plan_.sweeps[k].values.back());
            const double half =
                (high - low) / (2 * std::max(1.0, static_cast<double>(plan_.along(k) - 1)));
            return {plan_.sweeps[k].name, low - half, high + half};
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

    const study& plan_;
    const observables& observed_;
    const statistics& all_;
    cia::html_report& page_;
};

} // namespace

void write_study(const experiment& shared, const row_list& results, const output_folder& folder,
                 cia::html_report& page) {
    const statistics all(shared.plan, results);
    write_tables(shared, results, all, folder);
    study_pictures(shared, all, page).draw();
}

} // namespace cia_sim
