// Starting a worker takes as long as analysing a small program, so a lone file is first analysed in the main
// process. Should that crash or run out of memory, the program replaces itself by a fresh copy, which gives
// the file to a worker and reports how that ends.
#pragma once

namespace ellcone::cli {

/// Keeps the command line for a restart.
void remember_command(char** argv);
/// Whether this process is itself a restart.
bool has_restarted();
/// From now on, a crash or a failed allocation restarts the command. Call it only while nothing has been
/// written, and no input has been read that cannot be read again.
void restart_on_failure();
/// From now on, they end the process.
void stop_restarting();
[[noreturn]] void restart();

}  // namespace ellcone::cli
