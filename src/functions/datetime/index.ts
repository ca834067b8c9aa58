export { date_trunc, timestampadd } from './shift.js';
