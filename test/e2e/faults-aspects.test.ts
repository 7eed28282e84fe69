import { describeFaultMatrix } from '../support/fault-matrix';

describeFaultMatrix(['create with aspects', 'copy with aspects', 'update with aspects']);
