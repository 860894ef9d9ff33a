import { useState } from 'react'
import { readStorage } from '../storage/read-storage.ts'
import { writeStorage } from '../storage/write-storage.ts'

/** Like `useState`, but saved in sessionStorage, so that the value survives unmounting and page reloads. */
export function useSessionState<Value = string>(
  name: string,
): [Value | null, (value: Value | null) => void] {
  const [value, setValue] = useState(() => readStorage('sessionStorage', name) as Value | null)
  function save(next: Value | null): void {
    writeStorage('sessionStorage', name, next)
    setValue(next)
  }
  return [value, save]
}
