import { useEffect, useState } from 'react'
import { debugError } from '../../model/debug.ts'
import type { Client } from '../sync/client.ts'

/**
 * Posts `body` to the API whenever it changes, and returns the latest response. The previous response stays until
 * the next arrives. Returns undefined if `body` is null or the request failed.
 */
export function usePostQuery<Result>(
  client: Client | undefined,
  path: string,
  body: object | null,
  delay = 0,
): Result | undefined {
  const [result, setResult] = useState<Result>()
  const json = body && JSON.stringify(body)
  useEffect(() => {
    if (!client || !json) return undefined
    let isCurrent = true
    const load = async (): Promise<void> => {
      const response = await client.post<Result>(path, JSON.parse(json) as object).catch(debugError)
      if (isCurrent) setResult(response)
    }
    const timer = setTimeout(() => void load(), delay)
    return () => {
      isCurrent = false
      clearTimeout(timer)
    }
  }, [client, path, json, delay])
  return json ? result : undefined
}
