/* Builds a text file into the program. C11 cannot do that, but the assembler can. */
#ifndef DAEMON_BASE_EMBED_H
#define DAEMON_BASE_EMBED_H

/*
 * Defines `name` as a string with the contents of the file at `path`, from the top of the source.
 * The compiler does not list the file as a dependency, so a rule for make must.
 */
#define EMBED(name, path)                        \
    __asm__(".pushsection .rodata\n" #name ":\n" \
            ".incbin \"" path "\"\n"             \
            ".byte 0\n"                          \
            ".popsection");                      \
    extern const char(name)[] __attribute__((visibility("hidden")))

#endif
