import { chownSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import pg from 'pg'
import which from 'which'
import { installFromDebian } from './debian.ts'
import { freePort } from './dev-server.ts'

const DEBIAN = '/usr/lib/postgresql'
/** Postgres refuses to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined

function findPrograms() {
  const onPath = which.sync('initdb', { nothrow: true })
  if (onPath) return dirname(realpathSync(onPath))
  const folders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((it) => join(DEBIAN, it, 'bin')) : []
  return folders.findLast((it) => existsSync(join(it, 'initdb')))
}

export function ensurePostgres() {
  if (!findPrograms())
    installFromDebian(['postgresql'], 'The tests need Postgres. Install it, with initdb on PATH.')
}

export async function query(url: string, text: string) {
  const client = new pg.Client(url)
  await client.connect()
  return (await client.query(text).finally(() => client.end())).rows
}

/** Starts a Postgres server on loopback, with a temporary data folder that is removed when it stops. */
export async function startPostgres(settings = ['fsync=off']) {
  ensurePostgres()
  const data = mkdtempSync(join(tmpdir(), 'pinloop-postgres-'))
  if (NOBODY) chownSync(data, NOBODY.uid, NOBODY.gid)
  const program = (name: string) => join(findPrograms()!, name)
  const run = (name: string, ...args: string[]) =>
    execa(program(name), args, { ...NOBODY, cwd: data, env: { LC_ALL: 'C' }, extendEnv: false })
  await run(
    'initdb',
    '--pgdata=.',
    '--username=postgres',
    '--auth=trust',
    '--encoding=UTF8',
    '--no-sync',
  )
  const port = await freePort()
  const flags = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    ...settings,
  ]
  const options = flags.map((it) => `-c ${it}`).join(' ')
  const start = () => run('pg_ctl', 'start', '--pgdata', data, '--log=log', '--wait', '-o', options)
  const crash = () => run('pg_ctl', 'stop', '--pgdata', data, '--mode=immediate', '--wait')
  await start()
  const urlOf = (name: string) => `postgres://postgres@127.0.0.1:${port}/${name}`
  let count = 0
  return {
    program,
    start,
    crash,
    async newDatabase() {
      const name = `db${(count += 1)}`
      await query(urlOf('postgres'), `create database ${name}`)
      return urlOf(name)
    },
    async stop() {
      await crash()
      rmSync(data, { recursive: true, force: true })
    },
  }
}
