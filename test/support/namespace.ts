import { execa } from 'execa'
import which from 'which'
import { installFromDebian } from './debian.ts'
import type { Sandbox } from './sandbox.ts'

const find = (name: string) =>
  which.sync(name, { path: '/usr/bin:/usr/sbin:/bin:/sbin', nothrow: true })

export function ensureNamespaces() {
  if (!['unshare', 'ip', 'mount'].every((it) => find(it)))
    installFromDebian(
      ['util-linux', 'iproute2', 'mount'],
      'The tests of guards and faults need Linux, with unshare, ip and mount.',
    )
}

/** Runs Node in a new network or mount namespace, after the `ip` or `mount` commands in `steps`. */
export function nodeInNamespace(
  { root, env }: Sandbox,
  kind: 'net' | 'mount',
  steps: string[][],
  args: string[],
) {
  ensureNamespaces()
  const script = steps.map(([name, ...rest]) =>
    [find(name), ...rest].map((it) => `'${it}'`).join(' '),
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
  return execa(find('unshare'), command, { cwd: root, env, extendEnv: false, reject: false })
}
