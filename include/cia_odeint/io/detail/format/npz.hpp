#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_NPZ_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_NPZ_HPP

#include <cia_odeint/io/detail/format/npy.hpp>
#include <cia_odeint/io/detail/zip_archive.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// NumPy's archive of dense arrays, or SciPy's of one sparse matrix.
class npz_reader {
public:
    explicit npz_reader(link_collector& links) : links_(links), zip_(links.file) {}

    void read() {
        if (has("format") && has("shape") && has("data"))
            return read_sparse();
        std::vector<named_array> arrays;
        for (std::size_t k = 0; k < zip_.names.size(); ++k) {
            const std::string& name = zip_.names[k];
            if (name.size() < 4 || name.substr(name.size() - 4) != ".npy")
                continue;
            const std::string start = zip_.read(k, 1);
            const npy_array one(start, links_.file);
            // A lone array that is no matrix gets to say what is wrong with it.
            if ((one.is_real() && one.shape.size() >= 2) || zip_.names.size() == 1)
                arrays.push_back({name.substr(0, name.size() - 4), one.shape});
        }
        const array_choice choice(links_, arrays);
        links_.format = "NumPy's array " + choice.name();
        array(arrays[choice.index].name).add_as(choice);
    }

private:
    std::size_t index_of(const std::string& name) const {
        return static_cast<std::size_t>(
            std::find(zip_.names.begin(), zip_.names.end(), name + ".npy") - zip_.names.begin());
    }
    bool has(const std::string& name) const { return index_of(name) < zip_.names.size(); }

    npy_array array(const std::string& name) {
        if (!has(name))
            links_.file.fail(0, "the sparse matrix lacks its array ", quoted_text(name));
        return {members_.emplace_back(zip_.read(index_of(name))), links_.file};
    }

    void read_sparse() {
        const std::string format = array("format").text();
        if (!is_one_of(format, {"csr", "csc", "coo", "dia", "bsr"}))
            links_.file.fail(0, "SciPy's format ", quoted_text(format),
                             " is not read; save matrix.tocsr()");
        links_.format = "SciPy's sparse matrix";
        const npy_array shape = array("shape");
        if (shape.require_numbers() != 2 ||
            !(shape(0) >= 0 && shape(1) >= 0 && shape(0) + shape(1) < 1e18))
            links_.file.fail(0, "the sparse array is no matrix");
        array_matrix matrix(links_, static_cast<std::uint64_t>(shape(0)),
                            static_cast<std::uint64_t>(shape(1)));
        const npy_array values = array("data");
        if (format == "dia")
            add_diagonals(matrix, values, shape(0), shape(1));
        else if (format == "bsr")
            add_blocks(matrix, values);
        else
            add_entries(matrix, values, format);
        links_.add_up_entries();
    }

    [[noreturn]] void fail_damaged() const {
        links_.file.fail(0, "the sparse matrix is damaged: its arrays differ in length");
    }

    /// Row d of the values is the diagonal `offsets[d]`, with each value in its own column.
    void add_diagonals(array_matrix& matrix, const npy_array& values, double rows, double columns) {
        const npy_array offsets = array("offsets");
        const std::size_t entries = values.require_numbers();
        if (values.shape.size() != 2 || values.shape[0] != offsets.require_numbers())
            fail_damaged();
        for (std::size_t e = 0; e < entries; ++e) {
            const double column = to_double(values.index_along(1, e));
            if (const double row = column - offsets(values.index_along(0, e));
                row >= 0 && row < rows && column < columns)
                matrix.add(row, column, values(e));
        }
    }

    /// These are compressed rows of dense blocks.
    void add_blocks(array_matrix& matrix, const npy_array& values) {
        const npy_array starts = array("indptr");
        const npy_array indices = array("indices");
        const std::size_t entries = values.require_numbers();
        const std::size_t blocks = indices.require_numbers();
        std::vector<double> row_of;
        for (std::size_t row = 1; row < starts.require_numbers(); ++row)
            while (row_of.size() < blocks && to_double(row_of.size()) < starts(row))
                row_of.push_back(to_double(row - 1));
        if (values.shape.size() != 3 || values.shape[0] != blocks || row_of.size() != blocks)
            fail_damaged();
        for (std::size_t e = 0; e < entries; ++e) {
            const std::size_t block = values.index_along(0, e);
            matrix.add(
                row_of[block] * to_double(values.shape[1]) + to_double(values.index_along(1, e)),
                indices(block) * to_double(values.shape[2]) + to_double(values.index_along(2, e)),
                values(e));
        }
    }

    void add_entries(array_matrix& matrix, const npy_array& values, const std::string& format) {
        const npy_array first = array(format == "coo" ? "row" : "indptr");
        const npy_array second = array(format == "coo" ? "col" : "indices");
        const std::size_t entries = values.require_numbers();
        if (second.require_numbers() != entries ||
            (format == "coo" && first.require_numbers() != entries))
            fail_damaged();
        if (format != "coo")
            return matrix.add_compressed(first, first.require_numbers(), second, values, entries,
                                         format == "csc");
        for (std::size_t e = 0; e < entries; ++e)
            matrix.add(first(e), second(e), values(e));
    }

    link_collector& links_;
    zip_archive zip_;
    std::deque<std::string> members_; // What the arrays are views of.
};

/// A zip file begins with the name of its first member.
inline constexpr network_format npz_format{
    file_format::npz,
    [](const file_start& start, const read_options& /*options*/) {
        const std::string_view bytes = start.file.text;
        return starts_with(bytes, "PK\3\4") && bytes.size() > 30 &&
               contains(bytes.substr(30, static_cast<unsigned char>(bytes[26])), ".npy");
    },
    [](link_collector& links) { npz_reader(links).read(); }};

} // namespace cia_odeint::detail

#endif
