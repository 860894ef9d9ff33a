import { execaSync } from 'execa'
import which from 'which'
import { ROOT } from './paths.ts'

/** As root on Debian it installs the packages. Anywhere else it fails with `advice`. */
export function installFromDebian(packages: string[], advice: string) {
  if (process.getuid?.() !== 0 || !which.sync('apt-get', { nothrow: true })) throw new Error(advice)
  const options = { stdio: 'inherit', env: { DEBIAN_FRONTEND: 'noninteractive' } } as const
  // The lock keeps two test workers from running apt at once.
  const apt = (...args: string[]) => execaSync('flock', [ROOT, 'apt-get', '-qq', ...args], options)
  apt('update')
  apt('install', '-y', '--no-install-recommends', ...packages)
}

/** The path of a program that a few tests need. */
export function programFromDebian(name: string, debianPackage = name) {
  if (!which.sync(name, { nothrow: true }))
    installFromDebian(
      [debianPackage],
      `A test needs ${name} on PATH. On Debian: sudo apt-get install ${debianPackage}`,
    )
  return which.sync(name)
}
