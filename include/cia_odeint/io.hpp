#ifndef CIA_ODEINT_IO_HPP
#define CIA_ODEINT_IO_HPP

// The readers and writers. Link the target cia_odeint::io.

#include <cia_odeint/io/checkpoint.hpp>
#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/io/html_report.hpp>
#include <cia_odeint/io/node_table.hpp>
#include <cia_odeint/io/npy.hpp>
#include <cia_odeint/io/output_file.hpp>
#include <cia_odeint/io/partition_file.hpp>
#include <cia_odeint/io/read_network.hpp>

#endif
