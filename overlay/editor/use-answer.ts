import { useEffect, useState } from 'react'
import { debugError } from '../../model/debug.ts'
import type { Client } from '../sync/client.ts'

/**
 * Posts `body` to the API whenever it changes, and returns the latest response. The previous response stays until
 * the next arrives. Returns undefined if `body` is null or the request failed.
 */
export function useAnswer<Answer>(
  client: Client | undefined,
  path: string,
  body: object | null,
  delay = 0,
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>()
  const json = body && JSON.stringify(body)
  useEffect(() => {
    if (!client || !json) return undefined
    let isCurrent = true
    const ask = async (): Promise<void> => {
      const given = await client.post<Answer>(path, JSON.parse(json) as object).catch(debugError)
      if (isCurrent) setAnswer(given)
    }
    const timer = setTimeout(() => void ask(), delay)
    return () => {
      isCurrent = false
      clearTimeout(timer)
    }
  }, [client, path, json, delay])
  return json ? answer : undefined
}
