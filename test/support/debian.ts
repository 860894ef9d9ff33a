import { execaSync } from 'execa'
import which from 'which'
import { ROOT } from './paths.ts'

/** Installs the packages with apt-get. Throws `advice` if this process is not root or there is no apt-get. */
export function installFromDebian(packages: string[], advice: string) {
  if (process.getuid?.() !== 0 || !which.sync('apt-get', { nothrow: true })) throw new Error(advice)
  const options = { stdio: 'inherit', env: { DEBIAN_FRONTEND: 'noninteractive' } } as const
  // The lock keeps two test workers from running apt at once.
  const apt = (...args: string[]) => execaSync('flock', [ROOT, 'apt-get', '-qq', ...args], options)
  apt('update')
  apt('install', '-y', '--no-install-recommends', ...packages)
}

/** Returns a program's path, and installs its Debian package first if the program is not on PATH. */
export function programFromDebian(name: string, debianPackage = name) {
  if (!which.sync(name, { nothrow: true }))
    installFromDebian(
      [debianPackage],
      `A test needs ${name} on PATH. On Debian: sudo apt-get install ${debianPackage}`,
    )
  return which.sync(name)
}
