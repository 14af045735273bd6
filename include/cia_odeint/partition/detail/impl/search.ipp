#ifndef CIA_ODEINT_PARTITION_DETAIL_IMPL_SEARCH_IPP
#define CIA_ODEINT_PARTITION_DETAIL_IMPL_SEARCH_IPP

#include <cia_odeint/partition/detail/leiden.hpp>
#include <cia_odeint/partition/detail/populations.hpp>
#include <cia_odeint/partition/detail/search.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

// The search for communities. Leiden's algorithm gives a first partition. Each further round makes
// a rival, in turn from the best so far and from scratch, anneals it, and runs Leiden's algorithm
// on it. The best partition then adopts each region in which the rival is no worse, so the
// objective Q never falls. Annealing moves a node with odds in proportion to exp(gain in Q /
// temperature).
//
// There are 2 to 24 rounds for each unit of effort, and annealing takes up to 20 passes over the
// links in each. The result depends only on the matrix and the options, which hold the seed.
namespace cia_odeint::detail {

/// Heat-bath sweeps at falling temperature. Counting corrections leaves wide plateaus of equal
/// cost, which greedy moves cannot cross.
inline void anneal(const potts_model& model, labelling& labels, random_stream& random) {
    constexpr std::size_t sweeps = 20;
    constexpr double hottest = 0.8;
    constexpr double coldest = 0.15;
    constexpr double reach = 7; // Moves that are e^-7 times as likely as the best are ignored.
    clustering state(model, labels);
    std::vector<std::size_t> wakes(model.size());
    std::vector<std::pair<node_index, double>> moves;
    for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
        const double progress = to_double(sweep) / to_double(sweeps);
        const double temperature = model.unit * (hottest + (coldest - hottest) * progress);
        for (node_index v = 0; v < model.size(); ++v) {
            if (wakes[v] > sweep)
                continue;
            if (model.size() > 30000 && v + 1 < model.size() && wakes[v + 1] <= sweep)
                state.prefetch(v + 1);
            moves.assign(1, {labels[v], 0.0});
            double best_other = -HUGE_VAL;
            state.for_each_move(v, [&](node_index c, double gain) {
                best_other = std::max(best_other, gain);
                if (gain > -reach * temperature)
                    moves.emplace_back(c, gain);
            });
            if (moves.size() == 1) { // A node that is held fast is left alone for a while.
                wakes[v] = sweep + static_cast<std::size_t>(
                                       std::min(to_double(sweeps), -best_other / temperature));
                continue;
            }
            const double best = std::max(best_other, 0.0);
            double sum = 0;
            double gain = NAN; // Most moves tie, and share their odds.
            double odds = 0;
            for (auto& move : moves) {
                if (std::exchange(gain, move.second) != move.second)
                    odds = std::exp((gain - best) / temperature);
                move.second = sum += odds;
            }
            const double drawn = sum * random.uniform();
            const auto chosen = std::find_if(moves.begin(), moves.end() - 1,
                                             [&](const auto& move) { return move.second > drawn; });
            if (chosen != moves.begin())
                state.move(v, chosen->first);
        }
    }
}

/// Takes from `rival` every region where it is no worse. A region is a smallest set of nodes that
/// is a union of communities in both partitions, so the objective is a sum over regions.
inline void adopt_better_regions(const potts_model& model, labelling& labels,
                                 const labelling& rival) {
    const std::size_t size = model.size();
    labelling parent = singletons(2 * size);
    const auto region = [&](std::size_t c) {
        while (parent[c] != c)
            c = parent[c] = parent[parent[c]];
        return to_index(c);
    };
    for (std::size_t v = 0; v < size; ++v)
        parent[region(labels[v])] = region(size + rival[v]);
    const std::vector<double> ours = model.qualities(labels);
    const std::vector<double> theirs = model.qualities(rival);
    std::vector<double> advantage(2 * size);
    for (std::size_t c = 0; c < size; ++c) {
        advantage[region(c)] -= ours[c];
        advantage[region(size + c)] += theirs[c];
    }
    labelling renamed(2 * size, no_index);
    node_index count = 0;
    for (std::size_t v = 0; v < size; ++v) {
        const std::size_t c = advantage[region(labels[v])] >= 0 ? size + rival[v] : labels[v];
        if (renamed[c] == no_index)
            renamed[c] = count++;
        labels[v] = renamed[c];
    }
}

/// Renumbers the nodes breadth first, which puts neighbours in the same cache lines. Returns each
/// node's new number.
inline labelling gather_neighbours(potts_model& model) {
    labelling number(model.size(), no_index);
    labelling queue;
    const auto reach = [&](node_index v, double /*weight*/) {
        if (number[v] == no_index) {
            number[v] = to_index(queue.size());
            queue.push_back(v);
        }
    };
    for (std::size_t start = 0, head = 0; start < model.size(); ++start)
        for (reach(to_index(start), 0); head < queue.size(); ++head)
            model.links.for_each_in_row(queue[head], reach);
    model = aggregate(model, number, model.size());
    return number;
}

CIA_ODEINT_INLINE void require_effort(double effort) {
    if (!(effort >= 0 && effort <= 1e6))
        fail("the effort must be between 0 and 1e6, but is ", effort);
}

CIA_ODEINT_INLINE void require_valid(const partition_options& options) {
    require_non_negative(options.resolution, "the resolution");
    require_non_negative(options.community_price, "the community price");
    require_non_negative(options.member_price, "the member price");
    require_effort(options.effort);
    if (options.community_price + options.member_price > 0 &&
        options.objective != partition_objective::corrections)
        fail("prices apply only to partition_objective::corrections");
}

CIA_ODEINT_INLINE labelling partition_rows(const row_matrix& matrix,
                                           const partition_options& options) {
    require_valid(options);
    if (options.objective == partition_objective::corrections && options.populations)
        if (std::optional<labelling> found = populations_of(matrix)) {
            compact(*found);
            return std::move(*found);
        }
    potts_model model = make_potts_model(matrix, options);
    labelling labels = gather_neighbours(model);
    random_stream random(options.seed);
    labelling best = singletons(model.size());
    leiden(model, best, random);

    // Small graphs get more rounds: they cost next to nothing there.
    const double work = to_double(model.links.entries() + 8 * model.size() + 1);
    const auto rounds =
        static_cast<std::size_t>(std::ceil(options.effort * std::clamp(5e5 / work, 2.0, 24.0)));
    for (std::size_t round = 0; round < rounds; ++round) {
        labelling rival = best;
        if (round % 2 == 1) {
            rival = singletons(model.size());
            leiden(model, rival, random);
        }
        anneal(model, rival, random);
        leiden(model, rival, random);
        adopt_better_regions(model, best, rival);
    }

    // Prices come last, or no two nodes would ever pay for founding a community.
    if (options.community_price + options.member_price > 0) {
        model.community_price = options.community_price / 2;
        model.member_price = options.member_price / 2;
        for (int pass = 0; pass < 2; ++pass) {
            leiden(model, best, random);
            adopt_better_regions(model, best, singletons(model.size()));
        }
    }
    for (node_index& label : labels)
        label = best[label];
    compact(labels);
    return labels;
}

} // namespace cia_odeint::detail

#endif
