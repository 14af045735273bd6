#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_MAT_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_MAT_HPP

#include <cia_odeint/io/detail/format/mat4.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/mat_elements.hpp>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <functional>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#if defined(CIA_ODEINT_HAS_MATIO)
#include <matio.h>
#include <unistd.h>
#endif

namespace cia_odeint::detail {

#if defined(CIA_ODEINT_HAS_MATIO)

/// MATLAB's dense and sparse matrices, also within structs and cells.
class mat_reader {
public:
    explicit mat_reader(link_collector& links) : links_(links) {}

    void read() {
        const auto file = open(mat_elements(links_.file).checked());
        std::vector<std::unique_ptr<matvar_t, void (*)(matvar_t*)>> all;
        while (matvar_t* next = Mat_VarReadNext(file.get())) {
            all.emplace_back(next, Mat_VarFree);
            list(*next, next->name != nullptr ? next->name : "", false);
        }
        const array_choice choice(links_, arrays_);
        links_.format = "MATLAB's matrix " + choice.name();
        add(*variables_[choice.index], choice);
    }

private:
    /// matio reads only from the disk, so it gets a temporary file, which is unlinked at once.
    std::unique_ptr<mat_t, int (*)(mat_t*)> open(const std::string& bytes) const {
        std::error_code unknown;
        std::string path =
            (std::filesystem::temp_directory_path(unknown) / "cia_odeint_XXXXXX").string();
        const int descriptor = mkstemp(path.data());
        std::FILE* out = descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
        if (out == nullptr)
            links_.file.fail(0, "cannot make a temporary copy of it: ", std::strerror(errno));
        const bool is_whole = std::fwrite(bytes.data(), 1, bytes.size(), out) == bytes.size();
        std::unique_ptr<mat_t, int (*)(mat_t*)> file(
            std::fclose(out) == 0 && is_whole ? Mat_Open(path.c_str(), MAT_ACC_RDONLY) : nullptr,
            Mat_Close);
        std::filesystem::remove(path, unknown);
        if (!file)
            links_.file.fail(0, "cannot open a temporary copy of it as a MATLAB file");
        return file;
    }

    static std::size_t count_in(const matvar_t& one) {
        return std::accumulate(one.dims, one.dims + one.rank, std::size_t{1}, std::multiplies<>());
    }

    /// Element K of a cell array or of an array of structs is named NAME:K.
    void list(matvar_t& one, const std::string& name, bool is_element) {
        if (one.rank < 2 || one.dims == nullptr || one.data == nullptr || one.isComplex != 0)
            return;
        const std::size_t count = count_in(one);
        if (one.class_type == MAT_C_STRUCT) {
            const std::size_t fields = Mat_VarGetNumberOfFields(&one);
            for (std::size_t k = 0; k < count * fields; ++k)
                if (matvar_t* field = Mat_VarGetStructFieldByIndex(&one, k % fields, k / fields);
                    field != nullptr && field->name != nullptr)
                    list(*field,
                         message(name, count > 1 ? message(":", k / fields + 1) : "", ".",
                                 field->name),
                         is_element || count > 1);
        } else if (one.class_type == MAT_C_CELL) {
            for (std::size_t k = 0; k < count; ++k)
                if (matvar_t* cell = Mat_VarGetCell(&one, static_cast<int>(k)))
                    list(*cell, message(name, ":", k + 1), true);
        } else if (one.class_type >= MAT_C_SPARSE && one.class_type <= MAT_C_UINT64) {
            arrays_.push_back({name, {one.dims, one.dims + one.rank}, is_element});
            variables_.push_back(&one);
        }
    }

    double value_at(const void* data, matio_types type, std::size_t k) const {
        const auto as = [&](auto zero) {
            return static_cast<double>(static_cast<const decltype(zero)*>(data)[k]);
        };
        switch (type) {
        case MAT_T_DOUBLE:
            return as(0.0);
        case MAT_T_SINGLE:
            return as(0.0F);
        case MAT_T_INT8:
            return as(std::int8_t{});
        case MAT_T_UINT8:
            return as(std::uint8_t{});
        case MAT_T_INT16:
            return as(std::int16_t{});
        case MAT_T_UINT16:
            return as(std::uint16_t{});
        case MAT_T_INT32:
            return as(std::int32_t{});
        case MAT_T_UINT32:
            return as(std::uint32_t{});
        case MAT_T_INT64:
            return as(std::int64_t{});
        case MAT_T_UINT64:
            return as(std::uint64_t{});
        default:
            links_.file.fail(0, "the matrix does not hold numbers");
        }
    }

    void add(const matvar_t& one, const array_choice& choice) {
        if (one.class_type != MAT_C_SPARSE) {
            if (one.nbytes < count_in(one) * Mat_SizeOf(one.data_type))
                links_.file.fail(0, "the MATLAB file is cut off or damaged");
            return choice.add_dense(
                [&](std::size_t k) { return value_at(one.data, one.data_type, k); }, true, true);
        }
        array_matrix matrix(links_, one.dims[0], one.dims[1]);
        const auto& sparse = *static_cast<const mat_sparse_t*>(one.data);
        const bool has_entries = sparse.ir != nullptr && sparse.data != nullptr;
        matrix.add_compressed(
            [&](std::size_t k) { return static_cast<double>(sparse.jc[k]); },
            sparse.jc != nullptr ? sparse.njc : 0,
            [&](std::size_t e) { return static_cast<double>(sparse.ir[e]); },
            [&](std::size_t e) { return value_at(sparse.data, one.data_type, e); },
            has_entries ? std::min(sparse.nir, sparse.ndata) : 0, true);
    }

    link_collector& links_;
    std::vector<named_array> arrays_;
    std::vector<const matvar_t*> variables_; // Likewise.
};

inline void read_mat5(link_collector& links) {
    mat_reader(links).read();
}

#else

inline void read_mat5(link_collector& links) {
    links.file.fail(0, "this is a MATLAB file, but the program was built without matio (Debian: "
                       "libmatio-dev); install it and build again, or save the matrix as CSV");
}

#endif

/// Of the binary formats, only it is left once the others are ruled out.
inline constexpr network_format mat_format{
    file_format::mat,
    [](const file_start& start, const read_options& /*options*/) { return start.file.is_binary; },
    [](link_collector& links) {
        if (mat4_header::at(links.file.text))
            mat4_reader(links).read();
        else
            read_mat5(links);
    }};

} // namespace cia_odeint::detail

#endif
