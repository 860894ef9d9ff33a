import { execa } from 'execa'
import which from 'which'
import { installFromDebian } from './debian.ts'
import type { Sandbox } from './sandbox.ts'

export function ensureNamespaces() {
  if (!['unshare', 'ip', 'mount'].every((it) => which.sync(it, { nothrow: true })))
    installFromDebian(
      ['util-linux', 'iproute2', 'mount'],
      'The tests of guards and faults need Linux, with unshare, ip and mount.',
    )
}

/** Runs Node after some `ip` or `mount` commands, in a network or with mounts that are its own. */
export function nodeApart(
  { root, env }: Sandbox,
  kind: 'net' | 'mount',
  steps: string[][],
  args: string[],
) {
  const script = steps.map(([name, ...rest]) =>
    [which.sync(name), ...rest].map((it) => `'${it}'`).join(' '),
  )
  const command = [
    '--map-root-user',
    `--${kind}`,
    '/bin/sh',
    '-ec',
    [...script, 'exec node "$@"'].join('; '),
    'sh',
    ...args,
  ]
  return execa(which.sync('unshare'), command, { cwd: root, env, extendEnv: false, reject: false })
}
