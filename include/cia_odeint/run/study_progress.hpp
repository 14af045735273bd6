#ifndef CIA_ODEINT_RUN_STUDY_PROGRESS_HPP
#define CIA_ODEINT_RUN_STUDY_PROGRESS_HPP

#include <cia_odeint/run/snapshot.hpp>
#include <cia_odeint/run/study.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

/// Numbers in rows, under names.
struct result_table {
    std::vector<std::string> names;
    std::vector<double> values; ///< Row after row.

    std::size_t rows() const { return names.empty() ? 0 : values.size() / names.size(); }

    /// The last column of this name: an observable may be called as a parameter is.
    std::vector<double> operator[](const std::string& name) const {
        const auto found = std::find(names.rbegin(), names.rend(), name);
        if (found == names.rend())
            detail::fail("the table has no column \"", name, "\"");
        std::vector<double> column;
        for (auto k = static_cast<std::size_t>(names.rend() - found - 1); k < values.size();
             k += names.size())
            column.push_back(values[k]);
        return column;
    }
};

/// What a study has done so far, which is all that it needs to go on.
struct study_progress {
    /// Of each run that has ended: its means. If only seeds vary, its samples follow those.
    std::map<std::size_t, std::vector<double>> results;
    /// Of each run that is under way, or that is next in its chain.
    std::map<std::size_t, snapshot> snapshots;
    /// Unless it is 0, only a sweep of the same plan, model and settings goes on from it.
    std::uint64_t identity = 0;

    /// The mean and the sample's standard deviation over the seeds, at one point of the study.
    /// Points count as runs do, without the seeds. Both are empty until all its runs have ended.
    std::pair<std::vector<double>, std::vector<double>> statistics(const study& plan,
                                                                   std::size_t point) const {
        std::vector<const std::vector<double>*> rows;
        for (std::size_t seed = 0; seed < plan.seeds; ++seed) {
            const auto found = results.find(first_run_at(plan, point) + seed * plan.line_length());
            if (found == results.end())
                return {};
            rows.push_back(&found->second);
        }
        const auto seeds = static_cast<double>(plan.seeds);
        std::vector<double> mean(rows[0]->size());
        std::vector<double> spread(mean.size());
        for (std::size_t c = 0; c < mean.size(); ++c) {
            for (const std::vector<double>* row : rows)
                mean[c] += row->at(c);
            mean[c] /= seeds;
            for (const std::vector<double>* row : rows)
                spread[c] += std::pow((*row)[c] - mean[c], 2);
            spread[c] = std::sqrt(spread[c] / std::max(1.0, seeds - 1));
        }
        return {mean, spread};
    }

    /// A row for each point whose runs have all ended: the parameters, there and back the
    /// direction, the observables of these names, and with several seeds their spreads.
    result_table by_point(const study& plan, const std::vector<std::string>& observed) const {
        result_table table = header(plan);
        table.names.insert(table.names.end(), observed.begin(), observed.end());
        for (std::size_t c = 0; plan.seeds > 1 && c < observed.size(); ++c)
            table.names.push_back(observed[c] + "_sd");
        for (std::size_t point = 0; point < plan.runs() / plan.seeds; ++point) {
            const auto [mean, spread] = statistics(plan, point);
            if (mean.empty())
                continue;
            add_place(plan, first_run_at(plan, point), table);
            add_first(mean, observed.size(), table);
            add_first(spread, plan.seeds > 1 ? observed.size() : 0, table);
        }
        return table;
    }

    /// A row for each run that has ended, with its seed.
    result_table by_run(const study& plan, const std::vector<std::string>& observed) const {
        result_table table = header(plan);
        table.names.emplace_back("seed");
        table.names.insert(table.names.end(), observed.begin(), observed.end());
        for (const auto& [run, values] : results) {
            add_place(plan, run, table);
            table.values.push_back(static_cast<double>(plan.point(run).seed));
            add_first(values, observed.size(), table);
        }
        return table;
    }

private:
    static std::size_t first_run_at(const study& plan, std::size_t point) {
        const std::size_t length = plan.line_length();
        return point / length * plan.seeds * length + point % length;
    }

    static result_table header(const study& plan) {
        result_table table;
        for (const swept_parameter& one : plan.parameters)
            table.names.push_back(one.name);
        if (plan.continued == continuation::there_and_back)
            table.names.emplace_back("direction");
        return table;
    }

    static void add_place(const study& plan, std::size_t run, result_table& table) {
        const study_point at = plan.point(run);
        table.values.insert(table.values.end(), at.values.begin(), at.values.end());
        if (plan.continued == continuation::there_and_back)
            table.values.push_back(at.is_on_way_back ? -1 : 1);
    }

    static void add_first(const std::vector<double>& values, std::size_t count,
                          result_table& table) {
        detail::run_clock::expect(values.size() >= count);
        table.values.insert(table.values.end(), values.data(), values.data() + count);
    }
};

} // namespace cia_odeint

#endif
