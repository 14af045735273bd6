#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_CHOICE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_CHOICE_HPP

#include <cia_odeint/network/detail/plan.hpp>
#include <cia_odeint/network/plan_report.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Keeps, of the plans on offer, the cheapest for each width of table, and a record of the rest.
class plan_choice {
public:
    void offer(plan_kind kind, std::string description, const std::shared_ptr<const plan>& matrix) {
        record offered{kind, std::move(description), matrix->terms(), {}};
        for (std::size_t w = 0; w < widths.size(); ++w) {
            offered.cost[w] = matrix->cost(widths[w]);
            // A later plan is more intricate, and has to win by more than the model's noise.
            if (!best_[w] || offered.cost[w] < 0.97 * records_[best_record_[w]].cost[w]) {
                best_[w] = matrix;
                best_record_[w] = records_.size();
            }
        }
        records_.push_back(std::move(offered));
    }

    void offer(plan_kind kind, std::string description, plan matrix) {
        offer(kind, std::move(description), std::make_shared<const plan>(std::move(matrix)));
    }

    /// Records the plain plan where it is known to lose, and so is never built.
    void mention_plain(std::size_t entries, bool is_weighted) {
        const double loads = to_double(entries) * (1 + (is_weighted ? cost::weighted_load : 0));
        record mentioned{plan_kind::plain, message(entries, " sparse entries"), entries, {}};
        for (std::size_t w = 0; w < widths.size(); ++w)
            mentioned.cost[w] = loads * load_cost(widths[w]);
        records_.push_back(std::move(mentioned));
    }

    const std::shared_ptr<const plan>& best(std::size_t features) const {
        return best_[width_class(features)];
    }

    std::vector<plan_report> reports(std::size_t features) const {
        const std::size_t w = width_class(features);
        const double scale = load_cost(features) / load_cost(widths[w]);
        std::vector<plan_report> result;
        for (const record& r : records_)
            result.push_back({r.kind, r.description, r.terms, scale * r.cost[w],
                              result.size() == best_record_[w]});
        return result;
    }

    /// The memory of the plans kept, not counting `other`.
    std::size_t bytes_besides(const std::shared_ptr<const plan>& other) const {
        std::size_t bytes = 0;
        for (auto kept = best_.begin(); kept != best_.end(); ++kept)
            if (*kept != other && std::find(best_.begin(), kept, *kept) == kept)
                bytes += (*kept)->bytes();
        return bytes;
    }

private:
    static constexpr std::array<std::size_t, 3> widths{2, 4, 8};

    static std::size_t width_class(std::size_t features) {
        return features > 4 ? 2 : features > 2 ? 1 : 0;
    }

    struct record {
        plan_kind kind;
        std::string description;
        std::size_t terms;
        std::array<double, widths.size()> cost;
    };

    std::vector<record> records_;
    std::array<std::shared_ptr<const plan>, widths.size()> best_;
    std::array<std::size_t, widths.size()> best_record_{};
};

} // namespace cia_odeint::detail

#endif
