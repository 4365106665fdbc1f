// The simulator's end of the link, for GHDL and, with LCDTB_VPI, for Icarus. It reads and writes the same
// lines as the plain HDL does (see protocol.rs), and adds what HDL cannot do: a copy of the process.
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COPY = 6, COMMAND_FIELDS = 4, ANSWER_FIELDS = 9, MOST_FILES = 64 };

static int commands = -1;
static char input[4096];
static ssize_t input_length, input_place;

_Noreturn static void leave(void) {
    fflush(NULL);
    _exit(0);
}

static int next_byte(void) {
    if (commands < 0) commands = open("lcdtb_commands", O_RDONLY);
    if (input_place == input_length) {
        input_place = 0;
        input_length = read(commands, input, sizeof input);
        if (input_length <= 0) leave();
    }
    return input[input_place++];
}

static int next_number(void) {
    int number = 0;
    for (int byte = next_byte(); byte >= '0'; byte = next_byte()) number = number * 10 + (byte - '0');
    return number;
}

static void send_answer(const int* fields) {
    char line[128];
    char* start = line + sizeof line;
    *--start = '\n';
    for (int index = ANSWER_FIELDS - 1; index >= 0; --index) {
        unsigned rest = (unsigned)fields[index];
        do *--start = (char)('0' + rest % 10);
        while (rest /= 10);
        *--start = ' ';
    }
    for (const char* mark = "btdcl@"; *mark; ++mark) *--start = *mark;
    // What the design printed comes first.
    fflush(stdout);
    if (write(STDOUT_FILENO, start, (size_t)(line + sizeof line - start)) < 0) leave();
}

// A copy must not move its original's place in a file, nor write into its dump.
static void separate_files(void) {
    for (int file = STDERR_FILENO + 1; file < MOST_FILES; ++file) {
        struct stat about;
        if (file == commands || fstat(file, &about) != 0) continue;
        char path[32] = "/dev/null";
        if (S_ISREG(about.st_mode)) snprintf(path, sizeof path, "/proc/self/fd/%d", file);
        const int own = open(path, fcntl(file, F_GETFL) & (O_ACCMODE | O_APPEND));
        if (own < 0) continue;
        lseek(own, lseek(file, 0, SEEK_CUR), SEEK_SET);
        dup2(own, file);
        close(own);
    }
}

// The copy answers with its process number, on the pipes that have this number. The original does not answer.
static void copy_process(int number, int is_original) {
    char path[2][40];
    snprintf(path[0], sizeof path[0], "../%d.commands", number);
    snprintf(path[1], sizeof path[1], "../%d.answers", number);
    // Copies outlive each other, so the first process adopts them, and none is left as a zombie.
    if (is_original) prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_IGN);
    fflush(NULL);
    if (fork() != 0) return;
    close(commands);
    commands = open(path[0], O_RDONLY);
    const int answers = open(path[1], O_WRONLY);
    if (commands < 0 || answers < 0) _exit(1);
    dup2(answers, STDOUT_FILENO);
    dup2(answers, STDERR_FILENO);
    close(answers);
    separate_files();
    const int fields[ANSWER_FIELDS] = {getpid()};
    send_answer(fields);
}

static void receive_command(int* fields) {
    for (;;) {
        for (int index = 0; index < COMMAND_FIELDS; ++index) fields[index] = next_number();
        if (fields[0] != COPY) return;
        copy_process(fields[1], fields[2]);
    }
}

#ifndef LCDTB_VPI

// One field a call, since GHDL's versions differ in how they pass anything but a plain integer.
int lcdtb_receive(void) {
    static int fields[COMMAND_FIELDS], place;
    if (place == 0) receive_command(fields);
    const int field = fields[place];
    place = (place + 1) % COMMAND_FIELDS;
    return field;
}

void lcdtb_send(int field) {
    static int fields[ANSWER_FIELDS], place;
    fields[place] = field;
    place = (place + 1) % ANSWER_FIELDS;
    if (place == 0) send_answer(fields);
}

#else
#include <string.h>
#include <vpi_user.h>

static PLI_INT32 receive_task(PLI_BYTE8* unused) {
    (void)unused;
    int fields[COMMAND_FIELDS];
    receive_command(fields);
    vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
    for (int index = 0; index < COMMAND_FIELDS; ++index) {
        s_vpi_value value = {.format = vpiIntVal, .value.integer = fields[index]};
        vpi_put_value(vpi_scan(arguments), &value, NULL, vpiNoDelay);
    }
    vpi_free_object(arguments);
    return 0;
}

static PLI_INT32 send_task(PLI_BYTE8* unused) {
    (void)unused;
    int fields[ANSWER_FIELDS];
    vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
    for (int index = 0; index < ANSWER_FIELDS; ++index) {
        s_vpi_value value = {.format = vpiIntVal};
        vpi_get_value(vpi_scan(arguments), &value);
        fields[index] = value.value.integer;
    }
    vpi_free_object(arguments);
    send_answer(fields);
    return 0;
}

static void for_each(PLI_INT32 kind, vpiHandle parent, void (*action)(vpiHandle)) {
    vpiHandle children = vpi_iterate(kind, parent);
    for (vpiHandle child; children && (child = vpi_scan(children));) action(child);
}

static void zero_variable(vpiHandle variable) {
    const PLI_INT32 kind = vpi_get(vpiType, variable);
    if (kind != vpiReg && kind != vpiIntegerVar && kind != vpiMemoryWord) return;
    s_vpi_value value = {.format = vpiBinStrVal};
    vpi_get_value(variable, &value);
    if (value.format != vpiBinStrVal || !strchr(value.value.str, 'x')) return;
    char* digits = value.value.str = strdup(value.value.str);
    for (char* digit = digits; (digit = strchr(digit, 'x'));) *digit = '0';
    vpi_put_value(variable, &value, NULL, vpiNoDelay);
    free(digits);
}

static void zero_memory(vpiHandle memory) { for_each(vpiMemoryWord, memory, zero_variable); }

static void zero_scope(vpiHandle scope) {
    if (vpi_get(vpiAutomatic, scope) == 1) return;
    for_each(vpiReg, scope, zero_variable);
    for_each(vpiVariables, scope, zero_variable);
    for_each(vpiMemory, scope, zero_memory);
    for_each(vpiInternalScope, scope, zero_scope);
}

static PLI_INT32 zero_design(p_cb_data unused) {
    (void)unused;
    zero_scope(vpi_handle_by_name("lcdtb_bench.dut", NULL));
    return 0;
}

// Icarus does not pass on a value that is set before its scheduler runs, so this waits for time zero.
static PLI_INT32 at_start(p_cb_data unused) {
    (void)unused;
    s_vpi_time at_once = {.type = vpiSimTime};
    s_cb_data request = {.reason = cbAfterDelay, .cb_rtn = zero_design, .time = &at_once};
    if (getenv("LCDTB_START_AT_ZERO")) vpi_register_cb(&request);
    return 0;
}

// In the form in which GHDL gives the time of a stop.
static PLI_INT32 at_end(p_cb_data unused) {
    (void)unused;
    s_vpi_time now = {.type = vpiSimTime};
    vpi_get_time(NULL, &now);
    const unsigned long long ticks = (unsigned long long)now.high << 32 | now.low;
    unsigned long long ticks_in_a_picosecond = 1;
    for (int power = vpi_get(vpiTimePrecision, NULL); power < -12; ++power) ticks_in_a_picosecond *= 10;
    printf("simulation finished @%llups\n", ticks / ticks_in_a_picosecond);
    return 0;
}

static void register_all(void) {
    vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$lcdtb_receive", .calltf = receive_task});
    vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$lcdtb_send", .calltf = send_task});
    vpi_register_cb(&(s_cb_data){.reason = cbStartOfSimulation, .cb_rtn = at_start});
    vpi_register_cb(&(s_cb_data){.reason = cbEndOfSimulation, .cb_rtn = at_end});
}

void (*vlog_startup_routines[])(void) = {register_all, NULL};
#endif
