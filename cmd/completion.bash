# Bash completion for every shinv command, read from the command's own --help.

_shinv() {
    local current=$2 previous=$3 help words
    help=$("$1" --help 2>/dev/null) || return
    if [[ $current == -* ]]; then
        words=$(sed -nE 's/^  (-[a-zA-Z],? ?)?(--[a-z-]+)?.*/\1\2/p' <<<"$help" | tr -d ,)
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        words=$(sed -nE "s/^  $previous ([a-z0-9]+(\|[a-z0-9]+)+).*/\1/p" <<<"$help" | tr '|' ' ')
    elif ((COMP_CWORD == 1)); then
        words=$(sed -nE '1s/.*\] ([a-z]+(\|[a-z]+)+) .*/\1/p' <<<"$help" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _shinv sh-align sh-binform sh-cat sh-center sh-coef sh-confmap sh-describe \
    sh-diag sh-equiarea sh-invariants sh-mesh sh-orbitdist sh-plot sh-recon sh-relax sh-stats
