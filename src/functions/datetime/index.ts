export * from './clock.js';
export * from './construction.js';
export * from './dates.js';
export * from './epoch.js';
export * from './extract.js';
export {
  day,
  dayname,
  dayofmonth,
  dayofweek,
  dayofyear,
  hour,
  minute,
  month,
  monthname,
  quarter,
  second,
  weekday,
  weekofyear,
  year,
} from './fields.js';
export * from './formatting.js';
export * from './parsing.js';
export { timestampadd, timestampdiff } from './shift.js';
export * from './truncation.js';
export * from './zones.js';
