import { useEffect, useState } from 'react'
import { debugError } from '../../model/debug.ts'
import type { Client, InputOf, OutputOf, Route } from '../sync/client.ts'

/** A hook that posts `body` when it changes. Returns the latest response, or undefined for a null body or a failure. */
export function usePostQuery<It extends Route>(
  client: Client | undefined,
  route: It,
  body: InputOf<It> | null,
  delay = 0,
): OutputOf<It> | undefined {
  const [result, setResult] = useState<OutputOf<It>>()
  const json = body && JSON.stringify(body)
  useEffect(() => {
    if (!client || !json) return undefined
    let isCurrent = true
    const load = async (): Promise<void> => {
      const response = await client.call(route, JSON.parse(json) as InputOf<It>).catch(debugError)
      if (isCurrent) setResult(response)
    }
    const timer = setTimeout(() => void load(), delay)
    return () => {
      isCurrent = false
      clearTimeout(timer)
    }
  }, [client, route, json, delay])
  return json ? result : undefined
}
