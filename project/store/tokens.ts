import { PinloopError } from '../../model/error.ts'
import type { Token } from '../../model/team/token.ts'
import { fromJson, timeFromNow, type Db } from '../database/tables.ts'

/** The most IP addresses stored for one token. A public token is used from every visitor's address. */
const MAX_ADDRESSES = 1000

export async function addToken(db: Db, hash: string, token: Token): Promise<void> {
  const details = JSON.stringify(token)
  await db.insertInto('tokens').values({ id: token.id, hash, details }).execute()
}

/** Lists tokens, oldest first. */
export async function listTokens(
  db: Db,
  filter: { id?: string; hash?: string } = {},
): Promise<Token[]> {
  const rows = await db
    .selectFrom('tokens')
    .select('details')
    .where((is) => is.and(filter))
    .orderBy('position')
    .execute()
  return rows.map(({ details }) => fromJson(details))
}

export async function getToken(db: Db, id: string): Promise<Token> {
  const [token] = await listTokens(db, { id })
  if (token) return token
  throw new PinloopError(
    'not-found',
    `There is no token "${id}". See them all with: pinloop token list`,
  )
}

export async function changeToken(db: Db, id: string, change: Partial<Token>): Promise<Token> {
  const token = { ...(await getToken(db, id)), ...change }
  await db
    .updateTable('tokens')
    .set('details', JSON.stringify(token))
    .where('id', '=', id)
    .execute()
  return token
}

/** Lists the IP addresses that a token was used from, oldest first. */
export function listTokenAddresses(
  db: Db,
  id: string,
): Promise<{ address: string; firstUsedAt: string }[]> {
  return db
    .selectFrom('token_addresses')
    .select(['address', 'created_at as firstUsedAt'])
    .where('token_id', '=', id)
    .orderBy('created_at')
    .execute()
}

/** Records that a token was used from an IP address, and returns true the first time. Drops the oldest at the limit. */
export async function addTokenAddress(db: Db, id: string, address: string): Promise<boolean> {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto('token_addresses')
    .values({ token_id: id, address, created_at: timeFromNow(0) })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirst()
  if (!numInsertedOrUpdatedRows) return false
  const times = db.selectFrom('token_addresses').select('created_at').where('token_id', '=', id)
  await db
    .deleteFrom('token_addresses')
    .where('token_id', '=', id)
    .where('created_at', '<=', times.orderBy('created_at', 'desc').limit(1).offset(MAX_ADDRESSES))
    .execute()
  return true
}
