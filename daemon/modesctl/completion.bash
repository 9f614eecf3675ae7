# bash completion for modesd and modesctl. Commands and options are read from --help, so that
# they are those of the program at hand.

# A command line's help, without the examples, which run other commands too.
_modesd_help() {
    "$@" --help 2>/dev/null | sed '/^Example/,$d'
}

_modesd_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$*" -- "$word")
}

_modesd_offer_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$word")
}

# Completes an option or its value from the help text $1. Fails if the word is neither.
_modesd_option() {
    case $previous in
    --socket | --config | -c) _modesd_offer_files ;;
    --function) _modesd_offer cluster datalink directed surveillance surface sensor ;;
    --direction) _modesd_offer in out ;;
    --reply-to) _modesd_offer datalink surveillance both ;;
    --type) _modesd_offer svc msp route ;;
    *)
        if [[ $previous == --* && $1 == *" $previous FILE"* ]]; then
            _modesd_offer_files
        elif [[ $previous == --* && $1 == *" $previous "[[:upper:]]* ]]; then
            COMPREPLY=()
        elif [[ $word == -* ]]; then
            _modesd_offer "$(grep -oE -- '--[a-z][a-z0-9-]*' <<<"$1 --help" | sort -u)"
        else
            return 1
        fi
        ;;
    esac
}

# Sets program, word and previous. bash splits --option=value into three words.
_modesd_words() {
    program=${COMP_WORDS[0]/#\~/$HOME} word=${COMP_WORDS[COMP_CWORD]}
    previous=${COMP_WORDS[COMP_CWORD - 1]}
    if [[ $word == = ]]; then
        word=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
}

_modesd() {
    local program word previous

    _modesd_words
    _modesd_option "$(_modesd_help "$program")" || _modesd_offer --config --check
}

_modesctl() {
    local program word previous help commands command='' i

    _modesd_words
    help=$(_modesd_help "$program")
    commands=$(sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p' <<<"$help")
    for ((i = 1; i < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i - 1]} != --socket && ${COMP_WORDS[i - 1]} != = ]] &&
            grep -qxF -- "${COMP_WORDS[i]}" <<<"$commands"; then
            command=${COMP_WORDS[i]}
            help=$(_modesd_help "$program" "$command")
            break
        fi
    done
    _modesd_option "$help" && return
    case $command in
    '') _modesd_offer "$commands" ;;
    state) _modesd_offer auto ;;
    log-level) _modesd_offer error warning notice info debug ;;
    decode | encode | simulate | check-driver) _modesd_offer_files ;;
    *) COMPREPLY=() ;;
    esac
}

complete -F _modesd modesd
complete -F _modesctl modesctl
